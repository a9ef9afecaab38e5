import { sql } from "kysely";
import { UsageError } from "../errors.ts";
import { MIGRATIONS_TABLE } from "./migrate.ts";
import type { Database } from "./schema.ts";

/** Keeps an insert under PostgreSQL's 65,535 parameters, and large rows within memory. */
const ROWS_PER_PAGE = 200;

/**
 * Copies every table from SQLite into PostgreSQL, ids included, and resolves to the rows of each. Both are
 * open transactions on the same version of the schema.
 */
export async function copyTables(source: Database, target: Database): Promise<Map<string, number>> {
  const tables = await tableNames(source);
  await sql`lock table ${sql.join(tables.map((table) => sql.table(table)))} in exclusive mode`.execute(
    target,
  );
  for (const table of tables) {
    const { rows } = await sql`select 1 from ${sql.table(table)} limit 1`.execute(target);
    if (rows.length > 0) {
      throw new UsageError(
        `The PostgreSQL database already has rows in ${table}. Name an empty one in DATABASE_URL.`,
      );
    }
  }
  const counts = new Map<string, number>();
  for (const table of tables) counts.set(table, await copyRows(source, target, table));
  await copySequences(source, target);
  return counts;
}

async function tableNames(source: Database): Promise<string[]> {
  const { rows } = await sql<{ name: string }>`
    select name from sqlite_master
    where type = 'table' and name not like 'sqlite_%' and name <> ${MIGRATIONS_TABLE}`.execute(source);
  return rows.map(({ name }) => name);
}

async function copyRows(source: Database, target: Database, table: string): Promise<number> {
  let count = 0;
  let after = Number.MIN_SAFE_INTEGER;
  for (;;) {
    const { rows } = await sql<{ rowid: number }>`
      select rowid as rowid, * from ${sql.table(table)} where rowid > ${after}
      order by rowid limit ${ROWS_PER_PAGE}`.execute(source.withoutPlugins());
    const last = rows.at(-1);
    if (!last) return count;
    // Both lists leave out the first column, which is only there for paging.
    const columns = Object.keys(last)
      .slice(1)
      .map((column) => sql.id(column));
    const values = rows.map((row) => sql`(${sql.join(Object.values(row).slice(1))})`);
    await sql`insert into ${sql.table(table)} (${sql.join(columns)}) values ${sql.join(values)}`.execute(
      target,
    );
    count += rows.length;
    after = last.rowid;
  }
}

/** SQLite's counters also remember deleted rows, whose ids must not be given out again. */
async function copySequences(source: Database, target: Database): Promise<void> {
  const { rows } = await sql<{ name: string; seq: number }>`
    select name, seq from sqlite_sequence where seq > 0`.execute(source);
  for (const { name, seq } of rows) {
    await sql`select setval(pg_get_serial_sequence(${name}, 'id'), ${seq})`.execute(target);
  }
}
