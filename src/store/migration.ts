import type { ColumnDefinitionBuilder, CreateTableBuilder, Kysely } from "kysely";

export type Engine = "sqlite" | "postgres";

/**
 * One step of the schema, for both engines. `text`, `integer`, `bigint` (for times and GitHub's ids) and
 * `double precision` mean the same on each; `types` has the rest.
 */
export type Migration = (db: Kysely<unknown>, types: PortableTypes) => Promise<void>;

interface PortableTypes {
  /** Starts a table whose `id` counts up and is never reused. */
  tableWithId(name: string): CreateTableBuilder<string, "id">;
}

export function portableTypes(db: Kysely<unknown>, engine: Engine): PortableTypes {
  return {
    tableWithId: (name) =>
      engine === "sqlite"
        ? db.schema.createTable(name).addColumn("id", "integer", (id) => id.primaryKey().autoIncrement())
        : db.schema.createTable(name).addColumn("id", "bigserial", (id) => id.primaryKey()),
  };
}

export const required = (column: ColumnDefinitionBuilder): ColumnDefinitionBuilder => column.notNull();
