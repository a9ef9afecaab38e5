import type { Finding } from "../../findings/finding.ts";
import type { Model, ModelTeam, PromptPart } from "../../models/model.ts";
import { estimateTokens } from "../../models/tokens.ts";
import { createPause, mapInTurns } from "../../pause.ts";
import type { Persona } from "../../personas/persona.ts";
import { paragraphs } from "../../text/phrases.ts";
import { modelFor } from "../call.ts";
import { describePullRequest } from "../context/pull-request.ts";
import { alsoChanged } from "../context/related.ts";
import { describeStandards } from "../context/standards.ts";
import { personaText, SPECIALIST_PROMPT, sharedParts } from "../prompts/specialist.ts";
import type { Workspace } from "../workspace.ts";
import { batch, tokensOf } from "./batch.ts";
import { type Excerpt, enrich, excerptsOf } from "./excerpts.ts";
import { markUnread, type Selection } from "./select.ts";

// Models miss more as prompts grow, well before their context is full.
const MAX_BATCH_TOKENS = 50_000;
// The rest of the context is for tool results, and for the error of our token estimate.
const PROMPT_SHARE = 0.75;
const MAX_BRIEFING_TOKENS = 16_000;
const MAX_NAMES_TOKENS = 500;

/** One specialist call. */
export interface Assignment {
  persona: Persona;
  model: Model;
  paths: string[];
  parts: PromptPart[];
}

/** Turns the selected files into specialist calls, riskiest first, and marks the files that do not fit. */
export async function plan(
  selection: Selection,
  evidence: Finding[],
  workspace: Workspace,
): Promise<Assignment[]> {
  const { models, config } = workspace.request;
  const paths = selection.toRead.map(({ path }) => path);
  if (!models) for (const path of paths) markUnread(selection, path, "no model is configured");
  if (!models || paths.length === 0) return [];

  const room = roomForChange(paths, models, workspace);
  const briefingRoom = Math.floor(Math.min(MAX_BRIEFING_TOKENS, room / 3));
  const pullRequest = await describePullRequest(workspace, briefingRoom / 2);
  const briefingFor = async (covered: string[]): Promise<string> =>
    paragraphs(pullRequest, await describeStandards(covered, workspace, briefingRoom / 2));
  const wholeBriefing = await briefingFor(paths);
  const namesRoom = Math.floor(Math.min(MAX_NAMES_TOKENS, room / 20));
  const limit = Math.min(MAX_BATCH_TOKENS, room - estimateTokens(wholeBriefing) - namesRoom);

  const evidenceByPath = Map.groupBy(evidence, ({ path }) => path);
  const excerpts = await affordableExcerpts(selection, evidenceByPath, limit, workspace);
  let budget = workspace.request.maxTokens - tokensOf(excerpts);
  const batches = batch(excerpts, limit);
  const split = splitPaths(excerpts);

  const assignments: Assignment[] = [];
  const pause = createPause();
  for (const plain of batches) {
    await pause();
    const whole = plain.filter(({ file }) => !split.has(file.path));
    const rich = await enrich(whole, evidenceByPath, Math.min(budget, limit - tokensOf(plain)), workspace);
    budget -= tokensOf(rich) - tokensOf(whole);
    const shown = [...rich, ...plain.filter(({ file }) => split.has(file.path))];
    const covered = [...new Set(shown.map(({ file }) => file.path))];
    const shared = sharedParts(
      paragraphs(
        batches.length === 1 ? wholeBriefing : await briefingFor(covered),
        alsoChanged(covered, workspace, namesRoom),
      ),
      shown,
      config,
    );
    for (const persona of config.personas) {
      const parts = shared.get(persona.name);
      if (!parts) continue;
      const own = pathsReadBy(persona, covered, workspace);
      const text = await workspace.mask(personaText(persona, own, config));
      assignments.push({
        persona,
        model: modelFor(persona.name, models, workspace),
        paths: own,
        parts: [...parts, { text }],
      });
    }
  }
  return assignments;
}

function pathsReadBy(persona: Persona, paths: string[], { request }: Workspace): string[] {
  return paths.filter((path) =>
    request.config.forPath(path).personas.some(({ name }) => name === persona.name),
  );
}

/** The tokens that the tightest persona has left after its instructions. All get the same batches, to share a cache. */
function roomForChange(paths: string[], models: ModelTeam, workspace: Workspace): number {
  const { config } = workspace.request;
  const rooms = config.personas.flatMap((persona) => {
    const own = pathsReadBy(persona, paths, workspace);
    if (own.length === 0) return [];
    const instructions = estimateTokens(SPECIALIST_PROMPT + personaText(persona, own, config));
    return Math.floor(modelFor(persona.name, models, workspace).promptTokens * PROMPT_SHARE) - instructions;
  });
  return Math.max(0, Math.min(...rooms));
}

async function affordableExcerpts(
  selection: Selection,
  evidence: Map<string, Finding[]>,
  limit: number,
  { request }: Workspace,
): Promise<Excerpt[]> {
  let budget = request.maxTokens;
  const byFile = await mapInTurns(selection.toRead, (file) => {
    const excerpts = excerptsOf(file, evidence.get(file.path) ?? [], limit);
    if (excerpts && tokensOf(excerpts) <= budget) {
      budget -= tokensOf(excerpts);
      return excerpts;
    }
    const reason = excerpts
      ? "past the review's token budget"
      : "too long for the model's context, even line by line";
    markUnread(selection, file.path, reason);
    return [];
  });
  return byFile.flat();
}

function splitPaths(excerpts: Excerpt[]): Set<string> {
  return new Set(
    excerpts.flatMap(({ file }, index) => (excerpts[index + 1]?.file === file ? file.path : [])),
  );
}
