import { createBudget } from "../../models/budget.ts";
import type { Budget } from "../../models/model.ts";
import { REVIEW_CAP } from "../../review/settings.ts";
import { addSpending } from "../../store/spending.ts";
import type { PullContext } from "../pull-context.ts";

/**
 * Runs `work` under the operator's spending caps, and books each call as it ends. Reviews that run at the same
 * time see each other's spending from then on, so the daily cap can be passed by the calls in flight.
 */
export async function withBudget<Value>(
  { db, key, runtime }: PullContext,
  work: (budget: Budget) => Promise<Value>,
): Promise<Value> {
  const { maxReviewUsd, maxDailyUsd } = runtime.limits;
  const daily =
    maxDailyUsd === null ? null : createBudget(maxDailyUsd, "this repository's daily spending cap");
  const caps = [maxReviewUsd === null ? null : createBudget(maxReviewUsd, REVIEW_CAP), daily].filter(
    (cap) => cap !== null,
  );

  let counted = 0;
  let unbooked = 0;
  const bookRest = async (): Promise<void> => {
    const usd = unbooked;
    const total = await addSpending(db, key.repository, usd);
    daily?.settle(0, total - counted - usd);
    counted = total;
    unbooked -= usd;
  };
  if (daily) await bookRest();

  let booking = Promise.resolve();
  const book = (usd: number): void => {
    unbooked += usd;
    // What the database does not take now is booked with the next call, or at the end, where a failure is raised.
    booking = booking.then(bookRest).catch(() => {});
  };

  const budget: Budget = {
    reserve(estimateUsd) {
      for (const [index, cap] of caps.entries()) {
        const refusal = cap.reserve(estimateUsd);
        if (refusal === null) continue;
        for (const granted of caps.slice(0, index)) granted.settle(estimateUsd, 0);
        return refusal;
      }
      return null;
    },
    settle(estimateUsd, spentUsd) {
      for (const cap of caps) cap.settle(estimateUsd, spentUsd);
      if (spentUsd) book(spentUsd);
    },
  };
  return work(budget).finally(() => booking.then(() => (unbooked > 0 ? bookRest() : undefined)));
}
