import { type Migration, required } from "../migration.ts";

export const createInstance: Migration = async (db) => {
  await db.schema
    .createTable("instance_values")
    .addColumn("name", "text", (column) => column.primaryKey())
    .addColumn("value", "text", required)
    .execute();

  await db.schema
    .createTable("sessions")
    .addColumn("token_hash", "text", (column) => column.primaryKey())
    .addColumn("expires_at", "bigint", required)
    .execute();

  await db.schema
    .createTable("login_attempts")
    .addColumn("address", "text", (column) => column.primaryKey())
    .addColumn("count", "integer", required)
    .addColumn("resets_at", "bigint", required)
    .execute();
};
