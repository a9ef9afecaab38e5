import { type Migration, required } from "../migration.ts";

export const createJobs: Migration = async (db, types) => {
  await types
    .tableWithId("jobs")
    .addColumn("kind", "text", required)
    .addColumn("key", "text", required)
    .addColumn("payload", "text", required)
    .addColumn("lane", "text")
    .addColumn("installation_id", "bigint", required)
    .addColumn("repository", "text", required)
    .addColumn("state", "text", (column) => column.notNull().defaultTo("waiting"))
    .addColumn("attempts", "integer", (column) => column.notNull().defaultTo(0))
    .addColumn("park_attempts", "integer", (column) => column.notNull().defaultTo(0))
    .addColumn("error", "text")
    .addColumn("run_at", "bigint", required)
    .addColumn("lease_id", "text")
    .addColumn("lease_expires_at", "bigint")
    .addColumn("created_at", "bigint", required)
    .addColumn("finished_at", "bigint")
    .addUniqueConstraint("jobs_key", ["kind", "key"])
    .execute();
  await db.schema
    .createIndex("jobs_by_tenant")
    .on("jobs")
    .columns(["state", "kind", "installation_id", "repository", "id"])
    .execute();
  await db.schema.createIndex("jobs_by_lane").on("jobs").columns(["lane", "state", "id"]).execute();

  await db.schema
    .createTable("missed_deliveries")
    .addColumn("guid", "text", (column) => column.primaryKey())
    .addColumn("attempt_id", "text", required)
    .addColumn("resends", "integer", required)
    .addColumn("due_at", "bigint")
    .addColumn("created_at", "bigint", required)
    .execute();
};
