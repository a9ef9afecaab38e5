import { z } from "zod";
import { isUndone } from "../decisions/suppress.ts";
import type { Hunk } from "../diff/file-diff.ts";
import { byImportance, isBlocker } from "../findings/finding.ts";
import type { AnswerFormat, Model, ModelAnswer, PromptPart } from "../models/model.ts";
import { createTurnstile } from "../pause.ts";
import { oneLine, paragraphs, shorten } from "../text/phrases.ts";
import { readPrompt } from "../text/prompt-file.ts";
import { call, modelFor } from "./call.ts";
import { type Candidate, continued, suppression } from "./candidate.ts";
import { describePullRequest } from "./context/pull-request.ts";
import { alsoChanged, relatedHunks } from "./context/related.ts";
import { surroundings } from "./context/surroundings.ts";
import { ruleOf } from "./narrow.ts";
import { formatLine, tagged } from "./prompts/format.ts";
import { formatRule } from "./prompts/specialist.ts";
import type { Workspace } from "./workspace.ts";

const PROMPT = readPrompt("prompts/verifier.md", import.meta.url);
const MAX_CODE_TOKENS = 6000;
const MAX_WAVES = 3;

const opinionSchema = z.object({
  reason: z.string().catch(""),
  holds: z.union([z.boolean(), z.stringbool()]),
  coveredBy: z.coerce.string().nullish(),
});

type Opinion = z.infer<typeof opinionSchema>;

const ANSWER: AnswerFormat<Opinion> = {
  name: "verification",
  schema: z.object({ reason: z.string(), holds: z.boolean(), coveredBy: z.string().nullable() }),
  read: (json) => opinionSchema.parse(json),
};

/** Gives each finding that would be posted its own attempt at refutation. What is past the comment cap is not paid for. */
export async function verify(candidates: Candidate[], workspace: Workspace): Promise<Candidate[]> {
  const { models, config } = workspace.request;
  if (!config.settings.subsystems.verifier) return candidates;
  if (!models) return candidates.map((one) => (one.needsVerifier && !one.continues ? unverified(one) : one));
  const model = modelFor("verifier", models, workspace);

  const waiting = candidates
    .filter((one) => one.needsVerifier)
    .sort((a, b) => byImportance(a.finding, b.finding));
  const ownTurn = createTurnstile();
  const survivors: Candidate[] = [];
  const cap = Math.max(1, config.settings.maxComments);
  const isNew = ({ continues }: Candidate): boolean => continues === null;
  const queue = waiting.filter(isNew);
  let posted = waiting.filter((one) => !isNew(one));
  // A refuted finding frees its place for the next.
  for (let wave = 0; wave < MAX_WAVES; wave++) {
    const batch = [...posted, ...queue.splice(0, cap - survivors.filter(isNew).length)];
    posted = [];
    const examined = await Promise.all(
      batch.map(async (one) => {
        await ownTurn();
        const parts = await promptFor(one, model, workspace);
        const question = { step: "verifier", system: PROMPT, parts, answer: ANSWER, tools: workspace.tools };
        return { one, answer: await call(model, question, workspace) };
      }),
    );
    // In order, earlier findings first, so that none is taken to cover a new one and is then refuted itself.
    survivors.push(...examined.flatMap(({ one, answer }) => applyOpinion(answer, one, workspace)));
  }
  return [...candidates.filter((one) => !one.needsVerifier), ...survivors, ...queue];
}

function applyOpinion(
  answer: ModelAnswer<Opinion>,
  candidate: Candidate,
  { request, ledger }: Workspace,
): Candidate[] {
  if (answer.outcome === "failed") {
    ledger.gaps.push(`The verifier failed, so some findings are unverified: ${answer.error}`);
    return [unverified(candidate)];
  }
  const { holds, reason, coveredBy } = answer.value;
  const { finding, near } = candidate;
  const isOpen = (id: string | undefined): boolean =>
    request.memory.earlier.some((one) => one.finding.id === id && one.state === "open");
  const decision = near.decisions.find(({ id }) => `D${id}` === coveredBy?.trim().toUpperCase());
  const earlier = near.earlier.find(({ id }) => id === coveredBy?.trim());
  const confirmed: Candidate = {
    ...candidate,
    needsVerifier: false,
    finding: { ...finding, verification: "confirmed", regressionOf: decision?.id ?? finding.regressionOf },
  };
  const drop = (why: string): Candidate[] => {
    ledger.dropped.push({ ...finding, reason: shorten(oneLine(why), 600) });
    return [];
  };

  if (decision && !isUndone(decision, request)) {
    ledger.suppressed.push(suppression(finding, decision));
    return [];
  }
  if (!holds) {
    if (isOpen(finding.id)) ledger.fixed.push(finding.id);
    return drop(`refuted: ${reason || "the verifier gave no reason"}`);
  }
  if (earlier && ledger.fixed.includes(earlier.id)) {
    // The code changed and the defect stayed, so its thread is not closed after all.
    ledger.fixed.splice(ledger.fixed.indexOf(earlier.id), 1);
    return [
      {
        ...confirmed,
        continues: earlier,
        finding: { ...continued(earlier, finding), verification: "confirmed" },
      },
    ];
  }
  if (earlier && isOpen(earlier.id) && (isBlocker(earlier) || !isBlocker(finding))) {
    return drop(`already on the pull request as ${earlier.id}`);
  }
  return [confirmed];
}

function unverified(candidate: Candidate): Candidate {
  return {
    ...candidate,
    needsVerifier: false,
    finding: { ...candidate.finding, verification: "unverified" },
  };
}

// The verifier gets the claim alone: not who made it, how sure they were, or how they got there.
async function promptFor(
  { finding, near }: Candidate,
  model: Model,
  workspace: Workspace,
): Promise<PromptPart[]> {
  const { path, line, endLine, side, title, message } = finding;
  const rule = ruleOf(finding, workspace);
  const lines = `${line === endLine ? line : `${line}-${endLine}`}${side === "base" ? " (removed)" : ""}`;
  const entries = [
    ...near.decisions.map((decision) => ({ ...decision.finding, id: `D${decision.id}` })),
    ...near.earlier,
  ].map((entry) => shorten(oneLine(`${entry.id}: ${entry.title}. ${entry.message}`), 500));
  const room = Math.min(MAX_CODE_TOKENS, Math.floor(model.promptTokens / 3));
  const code = await surroundings(finding, workspace, room);
  const shownLines = new Set(code.split("\n"));
  const isShown = (hunk: Hunk): boolean =>
    hunk.lines.every((one) => one.kind === "context" || shownLines.has(formatLine(one)));
  const related = relatedHunks({ path, text: `${title}\n${message}` }, isShown, workspace, room / 3);
  const text = paragraphs(
    await describePullRequest(workspace, room / 15),
    alsoChanged([path, ...related.paths], workspace, room / 30),
    related.text,
    code,
    rule && (await workspace.mask(`The claim is that this team rule is broken:\n${formatRule(rule)}`)),
    tagged("claim", `${title}\n${message}`, { path, lines }),
    entries.length > 0 && tagged("earlier", entries.join("\n")),
  );
  return [{ text }];
}
