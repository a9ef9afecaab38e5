import { type Migration, required } from "../migration.ts";

export const createMemory: Migration = async (db, types) => {
  await types
    .tableWithId("decisions")
    .addColumn("repository", "text", required)
    .addColumn("type", "text", required)
    .addColumn("path", "text", required)
    .addColumn("category", "text", required)
    .addColumn("finding_id", "text", required)
    .addColumn("finding", "text", required)
    .addColumn("reason", "text", required)
    .addColumn("decided_by", "text", required)
    .addColumn("decided_at", "text", required)
    .addColumn("expires_at", "text")
    .addColumn("pull_number", "integer", required)
    .addColumn("url", "text", required)
    .addColumn("code_changed", "integer", required)
    .addUniqueConstraint("decisions_key", ["repository", "pull_number", "finding_id"])
    .execute();
  await db.schema.createIndex("decisions_by_path").on("decisions").columns(["repository", "path"]).execute();

  await types
    .tableWithId("conventions")
    .addColumn("repository", "text", required)
    .addColumn("path", "text")
    .addColumn("text", "text", required)
    .addColumn("created_by", "text", required)
    .addColumn("url", "text", required)
    .addColumn("created_at", "bigint", required)
    .execute();
  await db.schema.createIndex("conventions_by_repository").on("conventions").column("repository").execute();

  await types
    .tableWithId("audit")
    .addColumn("actor", "text", required)
    .addColumn("action", "text", required)
    .addColumn("repository", "text")
    .addColumn("detail", "text", required)
    .addColumn("created_at", "bigint", required)
    .execute();
};
