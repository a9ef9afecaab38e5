import { hasExpired } from "../../decisions/decision.ts";
import { DAY_MS } from "../../time.ts";

export const OLD_AFTER_DAYS = 180;

/** A dismissal, or a `tribunal-ignore` comment. */
export interface Suppression {
  /** Null for a comment. */
  decisionId: number | null;
  ruleId: string | null;
  personas: string[];
  path: string;
  reason: string;
  url: string;
  /** ISO times. */
  createdAt: string;
  expiresAt: string | null;
}

export type StaleSuppression = Suppression & { status: "expired" | "old" };

export function isOld(time: number, now: Date): boolean {
  return now.getTime() - time > OLD_AFTER_DAYS * DAY_MS;
}

/** Those that deserve a second look, oldest first. */
export function staleSuppressions(suppressions: Suppression[], now: Date): StaleSuppression[] {
  return suppressions
    .flatMap((one): StaleSuppression[] => {
      if (hasExpired(one, now)) return [{ ...one, status: "expired" }];
      return isOld(Date.parse(one.createdAt), now) ? [{ ...one, status: "old" }] : [];
    })
    .sort((a, b) => Date.parse(a.createdAt) - Date.parse(b.createdAt));
}
