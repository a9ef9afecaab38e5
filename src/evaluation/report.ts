import type { Finding } from "../findings/finding.ts";
import { sumUsage, type Usage } from "../models/model.ts";
import type { Result, Verdict } from "../review/result.ts";
import type { GoldenComment } from "./cases.ts";
import type { Match } from "./judge.ts";
import { type Counts, countMatches, type Score, scoreOf } from "./score.ts";

/** What became of one case. Any problem keeps it out of the scores. */
export interface Trial {
  name: string;
  golden: GoldenComment[];
  /** Null where the review could not begin. */
  result: Result | null;
  findings: Finding[];
  matches: Match[];
  judgeUsage: Usage;
  problems: string[];
}

interface CaseReport extends Omit<Trial, "result"> {
  verdict: Verdict | null;
  score: Score | null;
  usage: Usage;
}

export interface Report {
  schema: 1;
  models: { model: string; lead: string; judge: string };
  /** Of the scored cases, and null if there are none. */
  total: Score | null;
  /** Of every review, scored or not. */
  usage: Usage;
  judgeUsage: Usage;
  cases: CaseReport[];
  /** A finding that no persona made stands under its source, such as `rule`. */
  personas: { name: string; score: Score; usage: Usage }[];
}

export function reportOn(trials: Trial[], models: Report["models"]): Report {
  const scored = trials.filter(({ problems }) => problems.length === 0);
  const cases = trials.map((trial): CaseReport => {
    const { result, ...rest } = trial;
    const score = scored.includes(trial) ? scoreOf([countsOf(trial)]) : null;
    return { ...rest, verdict: result?.verdict ?? null, score, usage: result?.usage ?? sumUsage([]) };
  });
  const names = new Set([
    ...scored.flatMap(({ result }) => Object.keys(result?.specialists ?? {})),
    ...scored.flatMap(({ findings }) => findings.flatMap(voicesOf)),
  ]);
  const steps = scored.flatMap(({ result }) => result?.steps ?? []);
  return {
    schema: 1,
    models,
    total: scored.length > 0 ? scoreOf(scored.map((trial) => countsOf(trial))) : null,
    usage: sumUsage(cases.map(({ usage }) => usage)),
    judgeUsage: sumUsage(cases.map(({ judgeUsage }) => judgeUsage)),
    cases,
    personas: [...names].map((name) => ({
      name,
      score: scoreOf(scored.map((trial) => countsOf(trial, name))),
      usage: sumUsage(
        steps.flatMap((step) => (step.name.replace("specialist/", "") === name ? step.usage : [])),
      ),
    })),
  };
}

function countsOf({ findings, matches, golden }: Trial, voice?: string): Counts {
  const own = findings.flatMap((finding, index) =>
    !voice || voicesOf(finding).includes(voice) ? index : [],
  );
  return countMatches(
    matches.filter(({ finding }) => own.includes(finding)),
    own.length,
    golden.length,
  );
}

function voicesOf({ source, personas }: Finding): string[] {
  return source === "persona" ? personas : [source, ...personas];
}
