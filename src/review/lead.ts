import { z } from "zod";
import { byImportance, createFinding, type Finding, isAtLeast, isSignedByLead } from "../findings/finding.ts";
import type { AnswerFormat } from "../models/model.ts";
import { LEAD_PROMPT } from "../personas/profiles.ts";
import { oneLine, paragraphs, shorten } from "../text/phrases.ts";
import { call, modelFor } from "./call.ts";
import type { Candidate } from "./candidate.ts";
import { overview } from "./context/overview.ts";
import { describePullRequest } from "./context/pull-request.ts";
import { withoutDecided } from "./decided.ts";
import { fileNamed } from "./ground.ts";
import { knownCode, linesAt, locateQuote, MAX_QUOTE_CHARACTERS } from "./locate.ts";
import { linesApart } from "./merge.ts";
import type { Selection } from "./plan/select.ts";
import { fitted, tagged } from "./prompts/format.ts";
import { fresh } from "./recall.ts";
import { verify } from "./verify.ts";
import type { Workspace } from "./workspace.ts";

const MAX_CODE_TOKENS = 8000;
const MAX_FINDINGS = 60;

const blockSchema = z.object({
  reason: z.string().trim().min(1),
  path: z.string().trim().catch(""),
  quote: z.string().catch(""),
});
const dropSchema = z.object({ id: z.string().trim(), reason: z.string().catch("") });
const rulingSchema = z.object({
  summary: z.string().trim(),
  drop: z.array(dropSchema.nullable().catch(null)).catch([]),
  block: blockSchema.nullable().catch(null),
});

const ANSWER: AnswerFormat<z.infer<typeof rulingSchema>> = {
  name: "review",
  schema: z.object({
    summary: z.string(),
    drop: z.array(z.object({ id: z.string(), reason: z.string() })),
    block: z.object({ reason: z.string(), path: z.string(), quote: z.string() }).nullable(),
  }),
  read: (json) => rulingSchema.parse(json),
};

export interface Ruling {
  candidates: Candidate[];
  /** Null where the lead was not needed, or failed. */
  summary: string | null;
  blockReason: string | null;
}

/** The lead edits the findings and summarises. If it fails, the findings stand as they are. */
export async function lead(
  candidates: Candidate[],
  selection: Selection,
  workspace: Workspace,
): Promise<Ruling> {
  const { request, ledger } = workspace;
  const read = selection.toRead.filter(({ path }) => selection.statuses.get(path)?.status === "reviewed");
  if (!request.models || read.length === 0) return { candidates, summary: null, blockReason: null };

  const model = modelFor("lead", request.models, workspace);
  const share = Math.floor(model.promptTokens / 4);
  const earlierSummary = selection.unchanged.size > 0 && request.memory.previous?.summary;
  const text = paragraphs(
    await describePullRequest(workspace, Math.min(800, share / 2)),
    earlierSummary &&
      `Only the files changed by the latest push are shown. The review before it said:\n${tagged("earlier", earlierSummary)}`,
    overview(read, Math.min(MAX_CODE_TOKENS, share)),
    tagged("findings", fitted(listFindings(candidates), share)),
  );
  const answer = await call(
    model,
    { step: "lead", system: LEAD_PROMPT, parts: [{ text }], answer: ANSWER },
    workspace,
  );
  if (answer.outcome === "failed") {
    ledger.notices.push(`The lead did not finish, so the findings are unedited: ${answer.error}`);
    return { candidates, summary: null, blockReason: null };
  }

  const { summary, drop, block } = answer.value;
  const kept = candidates.filter((candidate) => {
    const ruling = isLocked(candidate) ? null : drop.find((one) => one?.id === candidate.finding.id);
    if (ruling)
      ledger.dropped.push({
        ...candidate.finding,
        reason: shorten(`dropped by the lead: ${ruling.reason}`, 600),
      });
    return !ruling;
  });
  return {
    candidates: block ? await withBlock(kept, block, workspace) : kept,
    summary: shorten(summary, 2000) || null,
    blockReason: block && shorten(block.reason, 2000),
  };
}

function isLocked({ finding, continues }: Candidate): boolean {
  return finding.source !== "persona" || finding.ruleId !== null || continues !== null;
}

function listFindings(candidates: Candidate[]): string {
  const rows = candidates
    .toSorted((a, b) => byImportance(a.finding, b.finding))
    .slice(0, MAX_FINDINGS)
    .map((candidate) => {
      const { id, path, line, severity, category, title, message } = candidate.finding;
      const locked = isLocked(candidate) || undefined;
      return JSON.stringify({
        id,
        path,
        line,
        severity,
        category,
        title,
        message: shorten(message, 600),
        locked,
      });
    });
  return rows.join("\n") || "None.";
}

/** A block is a finding signed by the lead, so that it has a thread and can be fixed or decided like any other. */
async function withBlock(
  candidates: Candidate[],
  block: z.infer<typeof blockSchema>,
  workspace: Workspace,
): Promise<Candidate[]> {
  const file = fileNamed(block.path, workspace.files);
  const code = file && knownCode(file, null);
  const place = code && locateQuote(code, block.quote, null);
  const finding: Finding = createFinding({
    line: 1,
    ...place,
    path: file?.path ?? block.path,
    quote: (place ? linesAt(code, place).join("\n") : block.quote)
      .slice(0, MAX_QUOTE_CHARACTERS)
      .toWellFormed(),
    severity: "critical",
    category: "architecture",
    title: shorten(oneLine(block.reason), 100),
    message: shorten(block.reason, 2000),
    personas: ["lead"],
    source: "persona",
    blocking: true,
  });
  if (!place) {
    workspace.ledger.dropped.push({ ...finding, reason: "its quote is not in the code" });
    return candidates;
  }

  const overlaps = (other: Finding): boolean =>
    other.path === finding.path && other.side === finding.side && linesApart(other, finding) === 0;
  if (workspace.ledger.suppressed.some((other) => overlaps(other) && isSignedByLead(other)))
    return candidates;
  // A serious finding on the same lines has been checked already, and a second thread would repeat it.
  const [twin] = candidates
    .filter((one) => overlaps(one.finding) && isAtLeast(one.finding.severity, "high"))
    .sort((a, b) => byImportance(a.finding, b.finding));
  if (twin) {
    const personas = [...new Set([...twin.finding.personas, "lead"])];
    const raised: Finding = { ...twin.finding, personas, severity: "critical", blocking: true };
    return candidates.map((one) => (one === twin ? { ...twin, finding: raised } : one));
  }
  return [
    ...candidates,
    ...(await verify(await withoutDecided([fresh(finding, [], workspace)], workspace), workspace)),
  ];
}
