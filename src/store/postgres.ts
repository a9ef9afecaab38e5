import { type Dialect, PostgresDialect } from "kysely";
import pg from "pg";

const PATIENCE_MS = 5000;

export function postgresDialect(url: string): Dialect {
  const types = new pg.TypeOverrides();
  // Ids, times, counts and sums all fit a double, which is how SQLite returns them.
  types.setTypeParser(pg.types.builtins.INT8, Number);
  types.setTypeParser(pg.types.builtins.NUMERIC, Number);
  const pool = new pg.Pool({
    connectionString: url,
    application_name: "tribunal",
    connectionTimeoutMillis: PATIENCE_MS,
    lock_timeout: PATIENCE_MS,
    // A machine that vanishes inside a transaction must not hold its locks for good.
    idle_in_transaction_session_timeout: 60_000,
    keepAlive: true,
    types,
  });
  // A broken connection fails its query, if it has one, and is replaced. Unheard, the event ends the process.
  pool.on("error", () => {}).on("connect", (client) => client.on("error", () => {}));
  return new PostgresDialect({ pool });
}
