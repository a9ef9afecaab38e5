import { type Kysely, sql } from "kysely";
import { UsageError } from "../errors.ts";
import { type Engine, type Migration, portableTypes } from "./migration.ts";
import { createJobs } from "./migrations/0001-jobs.ts";
import { createReviews } from "./migrations/0002-reviews.ts";
import { createMemory } from "./migrations/0003-memory.ts";
import { createInstance } from "./migrations/0004-instance.ts";
import type { Database } from "./schema.ts";

/** In order: a migration's number is its place here. A released migration never changes. */
const MIGRATIONS: readonly Migration[] = [createJobs, createReviews, createMemory, createInstance];

export const MIGRATIONS_TABLE = "tribunal_migrations";

export type Occupant = "tribunal" | "nobody" | "another application";

/**
 * Brings the schema up to date in one transaction, so that a failure changes nothing and processes that
 * start together take turns. Kysely's own migrator has neither a transaction nor a lock on SQLite.
 */
export async function migrate(db: Database, engine: Engine): Promise<void> {
  if ((await checkedVersion(db, engine)) === MIGRATIONS.length) return;
  await db.transaction().execute(async (trx) => {
    if (engine === "postgres") {
      await sql`set local lock_timeout = 0`.execute(trx);
      await sql`select pg_advisory_xact_lock(hashtext('tribunal migrations'))`.execute(trx);
    }
    const table = sql.table(MIGRATIONS_TABLE);
    await sql`create table if not exists ${table} (version integer primary key, applied_at text not null)`.execute(
      trx,
    );
    // A migration sees the schema of its own day, not today's.
    const untyped = trx as unknown as Kysely<unknown>;
    let version = await checkedVersion(trx, engine);
    for (const migration of MIGRATIONS.slice(version)) {
      await migration(untyped, portableTypes(untyped, engine));
      await sql`insert into ${table} values (${++version}, ${new Date().toISOString()})`.execute(trx);
    }
  });
}

/** Whose tables a database holds. It only reads. */
export async function occupantOf(db: Database, engine: Engine): Promise<Occupant> {
  // An extension's tables, such as PostGIS's, come with an otherwise empty database.
  const listing =
    engine === "sqlite"
      ? sql<{ name: string }>`select name from sqlite_master where type = 'table'`
      : sql<{ name: string }>`
          select relname as name from pg_class join pg_namespace on pg_namespace.oid = relnamespace
          where relkind in ('r', 'p') and nspname = current_schema() and not exists (
            select from pg_depend where classid = 'pg_class'::regclass and objid = pg_class.oid and deptype = 'e')`;
  const { rows } = await listing.execute(db);
  if (rows.length === 0) return "nobody";
  return rows.some(({ name }) => name === MIGRATIONS_TABLE) ? "tribunal" : "another application";
}

async function checkedVersion(db: Database, engine: Engine): Promise<number> {
  const occupant = await occupantOf(db, engine);
  if (occupant === "nobody") return 0;
  if (occupant === "another application") {
    const variable = engine === "postgres" ? "DATABASE_URL" : "DATA_DIR";
    throw new UsageError(
      `The database holds another application's tables, and was left untouched. Give Tribunal its own in ${variable}.`,
    );
  }
  const { rows } = await sql<{
    version: number | null;
  }>`select max(version) as version from ${sql.table(MIGRATIONS_TABLE)}`.execute(db);
  const version = rows[0]?.version ?? 0;
  if (version <= MIGRATIONS.length) return version;
  throw new UsageError(
    `The database is from a newer Tribunal (schema ${version}; this version knows ${MIGRATIONS.length}) ` +
      "and was left untouched. Upgrade Tribunal, or restore a backup made before the upgrade.",
  );
}
