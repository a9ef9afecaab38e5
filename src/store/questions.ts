import { countCommand } from "./commands.ts";
import type { Database } from "./schema.ts";

const HOUR_MS = 3_600_000;

/**
 * Counts a question as a command, and says which of its author's last hour it is. GitHub numbers replies apart from
 * comments on the timeline, so a command with a higher id can still have come first.
 */
export async function countQuestion(
  db: Database,
  question: { repository: string; commentId: number; login: string },
): Promise<number> {
  const { repository, commentId, login } = question;
  const withLowerIds = await countCommand(db, question);
  const askedAt = db
    .selectFrom("commands")
    .select("createdAt")
    .where((eb) => eb.and({ repository, commentId }));
  const earlier = await db
    .selectFrom("commands")
    .select("commentId")
    .where((eb) => eb.and({ repository, login }))
    .where("commentId", ">", commentId)
    .where("createdAt", "<", askedAt)
    .where("createdAt", ">", Date.now() - HOUR_MS)
    .execute();
  return withLowerIds + earlier.length;
}
