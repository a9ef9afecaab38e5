import { type Compilable, CompiledQuery, type QueryResult } from "kysely";
import { withoutNul } from "./replace-nul.ts";
import type { Database } from "./schema.ts";

type Insert<Row, Returned> = (db: Database, rows: Row[]) => Promise<QueryResult<Returned>>;

/**
 * Builds an insert once for each number of rows, since building costs about as much as reading a delivery's JSON.
 * Every row must have the same keys in the same order, and nothing else in the query may vary.
 */
export function reusableInsert<Row extends Record<string, string | number | null>, Returned>(
  build: (db: Database, rows: Row[]) => Compilable<Returned>,
): Insert<Row, Returned> {
  const byCount = new Map<number, { sql: string; constants: unknown[] }>();
  return (db, rows) => {
    const values = rows.flatMap((row) => Object.values(row).map(withoutNul));
    let known = byCount.get(rows.length);
    if (!known) {
      const { sql, parameters } = build(db, rows).compile();
      known = { sql, constants: parameters.slice(values.length) };
      byCount.set(rows.length, known);
    }
    return db.executeQuery<Returned>(CompiledQuery.raw(known.sql, [...values, ...known.constants]));
  };
}
