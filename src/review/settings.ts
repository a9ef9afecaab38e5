import { z } from "zod";
import { type Environment, readSettings, setting } from "../config/environment.ts";

const schema = z.object({
  TRIBUNAL_MAX_REVIEW_TOKENS: setting.wholeNumber(1000).default(400_000),
  TRIBUNAL_MAX_REVIEW_USD: setting.dollars().optional(),
  TRIBUNAL_MAX_DAILY_USD: setting.dollars().optional(),
});

export const REVIEW_CAP = "the spending cap for one review";

export interface ReviewLimits {
  maxTokens: number;
  maxReviewUsd: number | null;
  /** For each repository, each UTC day. */
  maxDailyUsd: number | null;
}

export function readReviewLimits(environment: Environment): ReviewLimits {
  const settings = readSettings(schema, environment);
  return {
    maxTokens: settings.TRIBUNAL_MAX_REVIEW_TOKENS,
    maxReviewUsd: settings.TRIBUNAL_MAX_REVIEW_USD ?? null,
    maxDailyUsd: settings.TRIBUNAL_MAX_DAILY_USD ?? null,
  };
}
