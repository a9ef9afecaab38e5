import { HOUR_MS } from "../time.ts";
import type { Database } from "./schema.ts";

/** Counts a command or a question, once however often it is delivered, and says which of its author's last hour it is. */
export async function countCommand(
  db: Database,
  command: { repository: string; commentId: number; login: string },
): Promise<number> {
  const { createdAt } = await db
    .insertInto("commands")
    .values({ ...command, createdAt: Date.now() })
    .onConflict((conflict) =>
      conflict.columns(["repository", "commentId"]).doUpdateSet({ login: command.login }),
    )
    .returning("createdAt")
    .executeTakeFirstOrThrow();
  const { count } = await db
    .selectFrom("commands")
    .select(({ fn }) => fn.countAll<number>().as("count"))
    .where("repository", "=", command.repository)
    .where("login", "=", command.login)
    .where("createdAt", "<=", createdAt)
    .where("createdAt", ">", Date.now() - HOUR_MS)
    .executeTakeFirstOrThrow();
  return count;
}
