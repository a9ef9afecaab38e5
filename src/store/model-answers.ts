import type { AnswerStore } from "../models/remembering.ts";
import type { PullKey } from "./pull-requests.ts";
import type { Database } from "./schema.ts";

/** With `onUnkept`, an answer that cannot be stored is reported there and does not fail its call. */
export function answerStore(
  db: Database,
  { repository, pullNumber }: PullKey,
  onUnkept?: (error: unknown) => void,
): AnswerStore {
  return {
    async get(key) {
      const row = await db
        .selectFrom("modelAnswers")
        .select("answer")
        .where((eb) => eb.and({ repository, pullNumber, key }))
        .executeTakeFirst();
      return row && JSON.parse(row.answer);
    },
    async put(key, answer) {
      await db
        .insertInto("modelAnswers")
        .values({ repository, pullNumber, key, answer: JSON.stringify(answer), createdAt: Date.now() })
        .onConflict((conflict) => conflict.doNothing())
        .execute()
        .catch(onUnkept);
    },
  };
}

export async function forgetAnswers(db: Database, { repository, pullNumber }: PullKey): Promise<void> {
  await db
    .deleteFrom("modelAnswers")
    .where((eb) => eb.and({ repository, pullNumber }))
    .execute();
}
