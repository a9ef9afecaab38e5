import { z } from "zod";
import type { RepositorySettings } from "../../config/repository-config.ts";
import type { Pull } from "../../github/pulls.ts";
import type { Result } from "../../review/result.ts";
import { markCodeChanged } from "../../store/decisions.ts";
import { applyResult } from "../../store/findings.ts";
import { type ReviewRow, updateReview } from "../../store/reviews.ts";
import { problemSchema } from "../../text/problem.ts";
import type { PullContext } from "../pull-context.ts";
import type { OpenedRepository } from "../review/open-repository.ts";

const display = z.enum(["hidden", "shown", "folded", "open"]);

const outputSchema: z.ZodType<RepositorySettings["output"]> = z.object({
  sections: z.record(z.enum(["summary", "findings", "nits", "files", "walkthrough", "diagram"]), display),
  summaryOnly: z.boolean(),
  updateSummary: z.boolean(),
  prefix: z.string().nullable(),
  footer: z.string().nullable(),
  checkRun: z.boolean(),
  fixPrompt: z.boolean(),
  issues: z.enum(["review", "merge", "off"]),
  maxIssues: z.number(),
});

/** What it takes, beside the result, to publish a review without fetching the repository again. */
const publicationSchema = z.object({
  output: outputSchema,
  problems: z.array(problemSchema),
  /** The personas whose new findings are sent by email. */
  alerting: z.array(z.string()),
  repositoryUrl: z.string(),
  baseSha: z.string(),
});
export type Publication = z.infer<typeof publicationSchema>;

export function publicationOf({ publication }: ReviewRow): Publication {
  return publicationSchema.parse(JSON.parse(publication ?? "null"));
}

/** From this commit on, publishing the review is owed. */
export async function storeResult(
  { db, key }: PullContext,
  result: Result,
  pull: Pull,
  { config, mergeBaseSha }: OpenedRepository,
): Promise<ReviewRow> {
  const publication: Publication = {
    output: config.settings.output,
    problems: config.problems,
    alerting: config.personas.filter(({ alert }) => alert).map(({ name }) => name),
    repositoryUrl: pull.repository.url,
    baseSha: mergeBaseSha,
  };
  const stillThere = [...result.findings, ...result.suppressed].map(({ id }) => id);
  return db.transaction().execute(async (trx) => {
    const stored = await updateReview(trx, result.id, {
      state: "publishing",
      verdict: result.verdict,
      result: JSON.stringify(result),
      publication: JSON.stringify(publication),
      costUsd: result.usage.costUsd,
      ms: result.ms,
      fallbacks: result.steps.filter(({ outcome }) => outcome === "fallback").length,
    });
    await applyResult(trx, key, result);
    await markCodeChanged(trx, key, result.fixed, true);
    await markCodeChanged(trx, key, stillThere, false);
    return stored;
  });
}
