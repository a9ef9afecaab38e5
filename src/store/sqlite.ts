import { closeSync, existsSync, mkdirSync, openSync } from "node:fs";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import Sqlite from "better-sqlite3";
import {
  CompiledQuery,
  type DatabaseConnection,
  type Dialect,
  type Driver,
  type SqliteDatabase,
  SqliteDialect,
  SqliteDriver,
} from "kysely";

const LOCK_PATIENCE_MS = 2000;
const LOCK_RETRY_MS = 10;
const MAX_CACHED_STATEMENTS = 300;

export function isLocked(error: unknown): boolean {
  return error instanceof Sqlite.SqliteError && error.code.startsWith("SQLITE_BUSY");
}

/** Opens a file that only its owner can read. SQLite gives its journal files the same mode. */
export function openPrivateSqlite(path: string): Sqlite.Database {
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  // Closing any descriptor of a file drops the process's locks on it, so an existing one is not opened here.
  if (!existsSync(path)) closeSync(openSync(path, "a", 0o600));
  // The driver's own wait for a lock would block the event loop.
  return new Sqlite(path, { timeout: 0 });
}

export function sqliteDialect(path: string): Dialect {
  const config = { database: reusingStatements(openPrivateSqlite(path)) };
  return new (class extends SqliteDialect {
    override createDriver(): Driver {
      return new PatientDriver(config);
    }
  })(config);
}

/** Kysely prepares every query afresh, which costs more than running most of them. */
function reusingStatements(database: Sqlite.Database): SqliteDatabase {
  const statements = new Map<string, Sqlite.Statement>();
  return {
    close: () => database.close(),
    get inTransaction() {
      return database.inTransaction;
    },
    prepare(sql) {
      // A pragma may act when it is prepared rather than when it is run.
      if (/^pragma/i.test(sql)) return database.prepare(sql);
      if (statements.size >= MAX_CACHED_STATEMENTS) statements.clear();
      const statement = statements.get(sql) ?? database.prepare(sql);
      statements.set(sql, statement);
      return statement;
    },
  };
}

/** Waits for another process's lock on a timer, and takes the write lock when a transaction begins. */
class PatientDriver extends SqliteDriver {
  #connection: DatabaseConnection | undefined;
  #impatientUntil = 0;

  override async acquireConnection(): Promise<DatabaseConnection> {
    const inner = await super.acquireConnection();
    this.#connection ??= {
      executeQuery: (query) => this.#whenUnlocked(() => inner.executeQuery(query)),
      streamQuery: (query, chunkSize) => inner.streamQuery(query, chunkSize),
    };
    return this.#connection;
  }

  /** A deferred transaction that reads and then writes fails if another process wrote in between. */
  override async beginTransaction(connection: DatabaseConnection): Promise<void> {
    await connection.executeQuery(CompiledQuery.raw("begin immediate"));
  }

  async #whenUnlocked<Result>(query: () => Promise<Result>): Promise<Result> {
    // Queries share one connection: those lined up behind one that gave up must not each wait again.
    const patient = Date.now() >= this.#impatientUntil;
    const deadline = Date.now() + LOCK_PATIENCE_MS;
    for (;;) {
      try {
        return await query();
      } catch (error) {
        if (!isLocked(error) || !patient) throw error;
        if (Date.now() >= deadline) {
          this.#impatientUntil = Date.now() + LOCK_PATIENCE_MS;
          throw error;
        }
        await sleep(LOCK_RETRY_MS);
      }
    }
  }
}
