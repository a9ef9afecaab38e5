import { once } from "node:events";
import { extname } from "node:path";
import { Worker } from "node:worker_threads";
import Sqlite from "better-sqlite3";
import {
  type DatabaseConnection,
  type Dialect,
  type Driver,
  type QueryResult,
  SqliteAdapter,
  SqliteIntrospector,
  SqliteQueryCompiler,
} from "kysely";
import type { Answer, Query } from "./sqlite-thread.ts";

const THREAD = new URL(`sqlite-thread${extname(import.meta.url)}`, import.meta.url);

/** SQLite on a thread of its own, so that neither a disk flush nor another process's lock holds the event loop. */
export function sqliteDialect(path: string): Dialect {
  return {
    createDriver: () => new ThreadDriver(path),
    createAdapter: () => new SqliteAdapter(),
    createQueryCompiler: () => new SqliteQueryCompiler(),
    createIntrospector: (db) => new SqliteIntrospector(db),
  };
}

/** Its own only connection, which Kysely lends to one caller at a time. */
class ThreadDriver implements Driver, DatabaseConnection {
  readonly #thread: Worker;
  readonly #exited: Promise<unknown>;
  readonly #waiting: ((answer: Answer) => void)[] = [];
  #failure: Answer | undefined;

  constructor(path: string) {
    this.#thread = new Worker(THREAD, { workerData: path, execArgv: [] });
    this.#thread.on("message", (answer: Answer) => this.#waiting.shift()?.(answer));
    this.#exited = once(this.#thread, "exit").then(
      () => this.#fail("The database is closed."),
      (error: Error) => this.#fail(error.message),
    );
  }

  async init(): Promise<void> {}

  async acquireConnection(): Promise<DatabaseConnection> {
    return this;
  }

  async releaseConnection(): Promise<void> {}

  /** A deferred transaction that reads and then writes fails if another process wrote in between. */
  async beginTransaction(): Promise<void> {
    await this.executeQuery({ sql: "begin immediate", parameters: [] });
  }

  async commitTransaction(): Promise<void> {
    await this.executeQuery({ sql: "commit", parameters: [] });
  }

  async rollbackTransaction(): Promise<void> {
    await this.executeQuery({ sql: "rollback", parameters: [] });
  }

  async executeQuery<Row>({ sql, parameters }: Query): Promise<QueryResult<Row>> {
    const answer =
      this.#failure ??
      (await new Promise<Answer>((resolve) => {
        this.#thread.postMessage({ sql, parameters });
        this.#waiting.push(resolve);
      }));
    if ("result" in answer) return answer.result;
    throw new Sqlite.SqliteError(answer.message, answer.code);
  }

  async *streamQuery<Row>(query: Query): AsyncIterableIterator<QueryResult<Row>> {
    yield await this.executeQuery<Row>(query);
  }

  async destroy(): Promise<void> {
    this.#thread.postMessage(null);
    await this.#exited;
  }

  #fail(message: string): void {
    this.#failure = { message, code: "" };
    for (const resolve of this.#waiting.splice(0)) resolve(this.#failure);
  }
}
