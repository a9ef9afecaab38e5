// The thread that owns the SQLite connection. It answers each query in the order received.
import { parentPort, workerData } from "node:worker_threads";
import Sqlite from "better-sqlite3";
import type { QueryResult } from "kysely";

export type Query = { sql: string; parameters: readonly unknown[] };
export type Answer = { result: QueryResult<never> } | { message: string; code: string };

const LOCK_PATIENCE_MS = 2000;
const MAX_CACHED_STATEMENTS = 300;

const database = new Sqlite(workerData, { timeout: LOCK_PATIENCE_MS });
const statements = new Map<string, Sqlite.Statement<unknown[], never>>();
let patient = true;

parentPort?.on("message", (query: Query | null) => {
  if (query) return parentPort?.postMessage(answer(query));
  database.close();
  parentPort?.close();
});

function answer(query: Query): Answer {
  try {
    return { result: execute(query) };
  } catch (error) {
    const { message, code = "" } = error as NodeJS.ErrnoException;
    if (patient && code.startsWith("SQLITE_BUSY")) stopWaitingForLocks();
    return { message, code };
  }
}

function execute({ sql, parameters }: Query): QueryResult<never> {
  // SQLite has already rolled back after some errors, such as a full disk.
  if (sql === "rollback" && !database.inTransaction) return { rows: [] };
  if (statements.size >= MAX_CACHED_STATEMENTS) statements.clear();
  const statement = statements.get(sql) ?? database.prepare<unknown[], never>(sql);
  // A pragma may act when it is prepared rather than when it is run.
  if (!/^pragma/i.test(sql)) statements.set(sql, statement);
  if (statement.reader) return { rows: statement.all(parameters) };
  return { rows: [], numAffectedRows: BigInt(statement.run(parameters).changes) };
}

/** The queries lined up behind one that gave up on a lock must not each wait as long again. */
function stopWaitingForLocks(): void {
  patient = false;
  database.pragma("busy_timeout = 0");
  setTimeout(() => {
    patient = true;
    if (database.open) database.pragma(`busy_timeout = ${LOCK_PATIENCE_MS}`);
  }, LOCK_PATIENCE_MS).unref();
}
