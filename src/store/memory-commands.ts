import type { Database } from "./schema.ts";

/**
 * Does a comment's `work` once, however often the comment is delivered, and always gives its first answer. Retention
 * leaves these rows alone, or a late retry of `remember` could bring back what was forgotten since.
 */
export function oncePerComment(
  db: Database,
  comment: { repository: string; commentId: number },
  work: (trx: Database) => Promise<string>,
): Promise<string> {
  return db.transaction().execute(async (trx) => {
    const claimed = await trx
      .insertInto("memoryCommands")
      .values({ ...comment, answer: "" })
      .onConflict((conflict) =>
        conflict.columns(["repository", "commentId"]).doUpdateSet({ commentId: comment.commentId }),
      )
      .returning("answer")
      .executeTakeFirstOrThrow();
    if (claimed.answer !== "") return claimed.answer;
    const answer = await work(trx);
    await trx
      .updateTable("memoryCommands")
      .set({ answer })
      .where((eb) => eb.and(comment))
      .execute();
    return answer;
  });
}
