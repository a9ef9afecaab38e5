import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { CamelCasePlugin, type Dialect, Kysely, sql } from "kysely";
import { type Environment, readSettings } from "../config/environment.ts";
import { storeSettings } from "../config/service-settings.ts";
import { messageOf, UsageError } from "../errors.ts";
import { migrate, type Occupant, occupantOf } from "./migrate.ts";
import type { Engine } from "./migration.ts";
import { replaceNul } from "./replace-nul.ts";
import type { Database, Tables } from "./schema.ts";
import { isLocked, privateFile } from "./sqlite.ts";
import { sqliteDialect } from "./sqlite-dialect.ts";

export interface Store {
  /** SQLite has one connection: inside a transaction, use only the transaction, or the query waits for ever. */
  db: Database;
  /** Undefined on SQLite. */
  databaseUrl: string | undefined;
  /** Absolute. On PostgreSQL it may not exist yet. */
  dataDir: string;
  close(): Promise<void>;
}

/** How long start-up waits for a lock, such as that of another process's migration. */
const STARTUP_PATIENCE_MS = 30_000;

export function sqlitePath(dataDir: string): string {
  return join(resolve(dataDir), "tribunal.db");
}

/** Opens PostgreSQL if DATABASE_URL is set, else SQLite in DATA_DIR, and brings the schema up to date. */
export async function openStore(environment: Environment): Promise<Store> {
  const { DATA_DIR, DATABASE_URL } = readSettings(storeSettings, environment);
  const engine = DATABASE_URL ? "postgres" : "sqlite";
  let db: Database | undefined;
  try {
    const dialect: Dialect = DATABASE_URL
      ? (await import("./postgres.ts")).postgresDialect(DATABASE_URL)
      : sqliteDialect(privateFile(sqlitePath(DATA_DIR)));
    db = new Kysely<Tables>({ dialect, plugins: [new CamelCasePlugin(), replaceNul()] });
    await prepare(db, engine);
    return { db, databaseUrl: DATABASE_URL, dataDir: resolve(DATA_DIR), close: db.destroy.bind(db) };
  } catch (error) {
    await db?.destroy();
    if (error instanceof UsageError) throw error;
    if (DATABASE_URL) throw unreachable(error);
    throw new UsageError(
      `Cannot open ${sqlitePath(DATA_DIR)}: ${messageOf(error)}. DATA_DIR must be a writable folder on a local disk.`,
    );
  }
}

/** Looks into a PostgreSQL database without changing it. */
export async function occupantAt(databaseUrl: string): Promise<Occupant> {
  const db = new Kysely<Tables>({ dialect: (await import("./postgres.ts")).postgresDialect(databaseUrl) });
  try {
    return await occupantOf(db, "postgres");
  } catch (error) {
    throw unreachable(error);
  } finally {
    await db.destroy();
  }
}

function unreachable(error: unknown): UsageError {
  // A host with several addresses fails with one error for each, and no message of its own.
  const cause = messageOf(error instanceof AggregateError ? error.errors[0] : error);
  return new UsageError(
    `Cannot open PostgreSQL: ${cause}. Check DATABASE_URL, and that the server is running.`,
  );
}

async function prepare(db: Database, engine: Engine): Promise<void> {
  if (engine === "postgres") return migrate(db, engine);
  const deadline = Date.now() + STARTUP_PATIENCE_MS;
  for (;;) {
    try {
      await sql`pragma synchronous = full`.execute(db);
      // Delivery ids are random, so each one dirties an index page. Rarer checkpoints write those once.
      await sql`pragma wal_autocheckpoint = 4000`.execute(db);
      await migrate(db, engine);
      // Last, because it writes to the file, and a newer version's database must stay untouched.
      await sql`pragma journal_mode = wal`.execute(db);
      return;
    } catch (error) {
      if (!isLocked(error) || Date.now() > deadline) throw error;
      await sleep(100);
    }
  }
}
