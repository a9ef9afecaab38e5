import { type Migration, required } from "../migration.ts";

export const createReviews: Migration = async (db, types) => {
  await db.schema
    .createTable("pull_requests")
    .addColumn("repository", "text", required)
    .addColumn("number", "integer", required)
    .addColumn("head_sha", "text", required)
    .addColumn("state", "text", required)
    .addColumn("paused", "integer", (column) => column.notNull().defaultTo(0))
    .addColumn("updated_at", "bigint", required)
    .addPrimaryKeyConstraint("pull_requests_key", ["repository", "number"])
    .execute();

  await types
    .tableWithId("reviews")
    .addColumn("review_id", "text", (column) => column.notNull().unique())
    .addColumn("repository", "text", required)
    .addColumn("pull_number", "integer", required)
    .addColumn("title", "text", required)
    .addColumn("author", "text", required)
    .addColumn("url", "text", required)
    .addColumn("head_sha", "text", required)
    .addColumn("trigger", "text", required)
    .addColumn("state", "text", required)
    .addColumn("verdict", "text")
    .addColumn("result", "text")
    .addColumn("publication", "text")
    .addColumn("check_run_id", "bigint")
    .addColumn("post_id", "bigint")
    .addColumn("post_url", "text")
    .addColumn("error", "text")
    .addColumn("cost_usd", "double precision")
    .addColumn("ms", "integer")
    .addColumn("fallbacks", "integer")
    .addColumn("created_at", "bigint", required)
    .addColumn("finished_at", "bigint")
    .execute();
  await db.schema
    .createIndex("reviews_by_pull")
    .on("reviews")
    .columns(["repository", "pull_number", "id"])
    .execute();
  // Totals must not read the rows themselves, each of which holds a whole result.
  await db.schema
    .createIndex("reviews_for_totals")
    .on("reviews")
    .columns(["created_at", "repository", "state", "verdict", "ms", "cost_usd", "fallbacks"])
    .execute();

  await types
    .tableWithId("findings")
    .addColumn("repository", "text", required)
    .addColumn("pull_number", "integer", required)
    .addColumn("finding_id", "text", required)
    .addColumn("review_id", "text", required)
    .addColumn("path", "text", required)
    .addColumn("severity", "text", required)
    .addColumn("category", "text", required)
    .addColumn("rule_id", "text")
    .addColumn("finding", "text", required)
    .addColumn("state", "text", required)
    .addColumn("thread", "text", (column) => column.notNull().defaultTo("open"))
    .addColumn("last_reply_id", "bigint", (column) => column.notNull().defaultTo(0))
    .addColumn("issue_number", "integer")
    .addColumn("issue_state", "text")
    .addColumn("votes_up", "integer", (column) => column.notNull().defaultTo(0))
    .addColumn("votes_down", "integer", (column) => column.notNull().defaultTo(0))
    .addColumn("created_at", "bigint", required)
    .addColumn("fixed_at", "bigint")
    .addUniqueConstraint("findings_key", ["repository", "pull_number", "finding_id"])
    .execute();

  await db.schema
    .createTable("model_answers")
    .addColumn("repository", "text", required)
    .addColumn("pull_number", "integer", required)
    .addColumn("key", "text", required)
    .addColumn("answer", "text", required)
    .addColumn("created_at", "bigint", required)
    .addPrimaryKeyConstraint("model_answers_key", ["repository", "pull_number", "key"])
    .execute();

  await db.schema
    .createTable("spending")
    .addColumn("repository", "text", required)
    .addColumn("day", "text", required)
    .addColumn("usd", "double precision", required)
    .addPrimaryKeyConstraint("spending_key", ["repository", "day"])
    .execute();

  await db.schema
    .createTable("commands")
    .addColumn("repository", "text", required)
    .addColumn("comment_id", "bigint", required)
    .addColumn("login", "text", required)
    .addColumn("created_at", "bigint", required)
    .addPrimaryKeyConstraint("commands_key", ["repository", "comment_id"])
    .execute();

  await db.schema
    .createTable("locks")
    .addColumn("name", "text", (column) => column.primaryKey())
    .addColumn("holder", "text", required)
    .addColumn("expires_at", "bigint", required)
    .execute();

  await db.schema
    .createTable("scanner_reports")
    .addColumn("repository", "text", required)
    .addColumn("sha", "text", required)
    .addColumn("name", "text", required)
    .addColumn("report", "text", required)
    .addColumn("created_at", "bigint", required)
    .addPrimaryKeyConstraint("scanner_reports_key", ["repository", "sha", "name"])
    .execute();
};
