import type { Finding } from "../findings/finding.ts";
import { sumUsage } from "../models/model.ts";
import { counted } from "../text/phrases.ts";
import type { Sections } from "./assist/describe.ts";
import type { Evidence } from "./check.ts";
import { blockAmong, judge } from "./judge.ts";
import type { Ruling } from "./lead.ts";
import { place } from "./place.ts";
import type { Selection } from "./plan/select.ts";
import { type FileStatus, type Result, resultSchema } from "./result.ts";
import type { Workspace } from "./workspace.ts";

const OUTCOMES_WORST_FIRST = ["skipped", "fallback", "retry", "ok"] as const;

/** Gathers what the stages left into the result, with its verdict. */
export function conclude(
  ruling: Ruling,
  sections: Sections,
  selection: Selection,
  evidence: Evidence,
  workspace: Workspace,
): Result {
  const { request, ledger } = workspace;
  const files = [...selection.statuses.values()];
  const findings = place(ruling.candidates, workspace);
  const block = blockAmong(findings, ruling.blockReason ?? request.memory.previous?.block?.reason);
  const gaps = [...new Set([...ledger.gaps, ...coverageGaps(files, workspace)])];
  const diffOnly = !request.revisions && ledger.steps.length > 0;
  const count = (source: Finding["source"]): number =>
    evidence.findings.filter((one) => one.source === source).length;

  // The schema also strips what a carried finding brought along to the lists that do not have it.
  return resultSchema.parse({
    ...ledger,
    schema: 1,
    id: request.id,
    verdict: judge({ block, findings, gaps, files }),
    summary: ruling.summary ?? plainSummary(files, findings, selection, workspace),
    headSha: request.change.headSha,
    findings,
    block,
    gaps,
    notices: [
      ...new Set([
        ...(request.notices ?? []),
        // Steps that run side by side leave these as they finish.
        ...ledger.notices.toSorted(),
        ...(diffOnly ? ["The review ran on the diff alone, without the repository."] : []),
      ]),
    ],
    files,
    specialists: specialistsOf(selection, workspace),
    evidence: {
      rules: count("rule"),
      secrets: count("secret"),
      scanners: count("scanner"),
      dependencies: count("dependency"),
    },
    ...sections,
    incremental: selection.unchanged.size > 0,
    usage: sumUsage(ledger.steps.map(({ usage }) => usage)),
    ms: Math.round(performance.now() - workspace.startedAt),
  } satisfies Result);
}

function coverageGaps(files: FileStatus[], { request }: Workspace): string[] {
  const { unlistedFiles } = request.change;
  const gaps =
    unlistedFiles > 0
      ? [`GitHub did not list ${counted(unlistedFiles, "changed file")}, which went unread.`]
      : [];
  if (!request.models && files.some(({ status, unread }) => unread || status === "reviewed")) {
    const remedy = "Set ANTHROPIC_API_KEY, OPENAI_API_KEY or TRIBUNAL_MODEL.";
    return [
      ...gaps,
      `No model is configured, so the personas did not run: only rules and scans did. ${remedy}`,
    ];
  }
  // Where a specialist failed, its own gap says so.
  const unread = files.filter((file) => file.unread && !file.reason?.startsWith("not read by"));
  const byReason = [...Map.groupBy(unread, ({ reason }) => reason)];
  return [
    ...gaps,
    ...byReason.map(([reason, { length }]) => `${counted(length, "file")} went unread: ${reason}.`),
  ];
}

function plainSummary(
  files: FileStatus[],
  findings: Finding[],
  selection: Selection,
  { request }: Workspace,
): string {
  const { previous } = request.memory;
  if (previous && selection.toRead.length === 0 && selection.unchanged.size > 0) return previous.summary;
  const reviewed = files.filter(({ status }) => status === "reviewed").length;
  if (reviewed + findings.length === 0 && !files.some(({ unread }) => unread))
    return "There was nothing to read in this change.";
  return `Specialists read ${reviewed} of ${counted(files.length, "changed file")}. The review has ${counted(findings.length, "finding")}.`;
}

function specialistsOf({ toRead }: Selection, { request, ledger }: Workspace): Result["specialists"] {
  const routed = new Set(
    toRead.flatMap(({ path }) => request.config.forPath(path).personas.map(({ name }) => name)),
  );
  return Object.fromEntries(
    request.config.personas.map(({ name }) => {
      const steps = ledger.steps.filter((step) => step.name === `specialist/${name}`);
      const [worst] = OUTCOMES_WORST_FIRST.flatMap((outcome) =>
        steps.filter((step) => step.outcome === outcome),
      );
      if (!worst) return [name, { model: null, outcome: routed.has(name) ? "skipped" : "gated", ms: 0 }];
      const ms =
        Math.max(...steps.map((step) => step.startMs + step.ms)) -
        Math.min(...steps.map((step) => step.startMs));
      return [name, { model: worst.model, outcome: worst.outcome, ms }];
    }),
  );
}
