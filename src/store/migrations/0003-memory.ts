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

  await db.schema
    .createTable("memory_commands")
    .addColumn("repository", "text", required)
    .addColumn("comment_id", "bigint", required)
    .addColumn("answer", "text", required)
    .addPrimaryKeyConstraint("memory_commands_key", ["repository", "comment_id"])
    .execute();

  await db.schema
    .createTable("config_notes")
    .addColumn("repository", "text", (column) => column.primaryKey())
    .addColumn("digest", "text", required)
    .addColumn("memory", "integer", required)
    .execute();

  await db.schema
    .createTable("rule_states")
    .addColumn("repository", "text", required)
    .addColumn("rule_id", "text", required)
    .addColumn("mode", "text", required)
    .addColumn("class", "text", required)
    .addColumn("builtin", "integer", required)
    .addColumn("in_force", "integer", required)
    .addColumn("digest", "text", required)
    .addColumn("created_at", "bigint", required)
    .addColumn("counts_since", "bigint", required)
    .addColumn("demoted_to", "text")
    .addColumn("demoted_at", "bigint")
    .addColumn("demotion_reason", "text")
    .addPrimaryKeyConstraint("rule_states_key", ["repository", "rule_id"])
    .execute();

  await types
    .tableWithId("ignore_comments")
    .addColumn("repository", "text", required)
    .addColumn("path", "text", required)
    .addColumn("rule_id", "text", required)
    .addColumn("reason", "text", required)
    .addColumn("expires_at", "text")
    .addColumn("pull_number", "integer", required)
    .addColumn("url", "text", required)
    .addColumn("created_at", "bigint", required)
    .execute();
  await db.schema
    .createIndex("ignore_comments_by_repository")
    .on("ignore_comments")
    .column("repository")
    .execute();

  await types
    .tableWithId("audit")
    .addColumn("actor", "text", required)
    .addColumn("action", "text", required)
    .addColumn("repository", "text")
    .addColumn("detail", "text", required)
    .addColumn("created_at", "bigint", required)
    .execute();
};
