import pLimit from "p-limit";
import type { RepositoryConfig } from "../config/repository-config.ts";
import { UsageError } from "../errors.ts";
import { createBudget } from "../models/budget.ts";
import { type ModelTeam, sumUsage } from "../models/model.ts";
import { RepositoryError, type Snapshot } from "../repository/snapshot.ts";
import { NO_MEMORY } from "../review/request.ts";
import type { Result } from "../review/result.ts";
import { review } from "../review/review.ts";
import { newReviewId } from "../review/review-id.ts";
import { REVIEW_CAP, type ReviewLimits } from "../review/settings.ts";
import { type CaseCommits, withCommits } from "./case-repository.ts";
import type { Case } from "./cases.ts";
import { judge } from "./judge.ts";
import type { Trial } from "./report.ts";

const CONCURRENT_CASES = 4;

interface Setup {
  models: ModelTeam;
  limits: ReviewLimits;
  configFor(base: Snapshot | null): Promise<RepositoryConfig>;
  onTrial(trial: Trial): void;
}

/** Reviews and judges each case. What goes wrong with one case stays with it; a wrong key ends the run. */
export async function evaluate(cases: Case[], setup: Setup): Promise<Trial[]> {
  const stop = new AbortController();
  try {
    return await pLimit(CONCURRENT_CASES).map(cases, async (one) => {
      stop.signal.throwIfAborted();
      const trial = await withCommits(one, (commits) => tryCase(one, commits, setup, stop.signal)).catch(
        (error: unknown) => {
          if (!(error instanceof RepositoryError)) throw error;
          return unjudged(one, null, [error.message]);
        },
      );
      setup.onTrial(trial);
      return trial;
    });
  } finally {
    stop.abort();
  }
}

async function tryCase(
  one: Case,
  { headSha, revisions }: CaseCommits,
  setup: Setup,
  signal: AbortSignal,
): Promise<Trial> {
  const { name, title, description, files, golden } = one;
  const { maxTokens, maxReviewUsd } = setup.limits;
  const models = forCase(setup.models, `${name} ${headSha}`, signal);
  const result = await review({
    id: newReviewId(),
    pullNumber: null,
    change: { title, description, headSha, files, linkedIssues: [], unlistedFiles: 0 },
    revisions,
    config: await setup.configFor(revisions?.base ?? null),
    models,
    memory: NO_MEMORY,
    maxTokens,
    budget: maxReviewUsd === null ? undefined : createBudget(maxReviewUsd, REVIEW_CAP),
    signal,
  });
  const trial = unjudged(one, result, shortfallsOf(result));
  if (trial.problems.length > 0) return trial;
  const { matches, errors, usage } = await judge(golden, trial.findings, models.modelFor("judge"));
  return {
    ...trial,
    matches,
    judgeUsage: usage,
    problems: errors.map((error) => `The judge failed: ${error}`),
  };
}

function unjudged({ name, golden }: Case, result: Result | null, problems: string[]): Trial {
  // A finding past the comment cap is neither verified nor shown to the author.
  const findings = result?.findings.filter(({ placement }) => placement !== "overflow") ?? [];
  return { name, golden, result, findings, matches: [], judgeUsage: sumUsage([]), problems };
}

// The verdict does not tell: a blocker outranks `incomplete`, and a failed lead leaves no gap.
function shortfallsOf({ gaps, steps }: Result): string[] {
  if (gaps.length > 0) return gaps;
  return [
    ...new Set(
      steps.flatMap(({ name, error }) => (error === null ? [] : `${name} did not finish: ${error}`)),
    ),
  ];
}

/** Ties stored answers to the case's files, which a model can read through its tools without a change in the prompt. */
function forCase(team: ModelTeam, scope: string, signal: AbortSignal): ModelTeam {
  return {
    modelFor(role, requested) {
      const model = team.modelFor(role, requested);
      return {
        ...model,
        async ask(request) {
          const answer = await model.ask({ ...request, scope, signal });
          if (answer.outcome === "failed" && answer.kind === "credentials")
            throw new UsageError(answer.error);
          return answer;
        },
      };
    },
  };
}
