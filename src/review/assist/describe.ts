import { z } from "zod";
import type { FileDiff } from "../../diff/file-diff.ts";
import type { AnswerFormat, ModelTeam } from "../../models/model.ts";
import { oneLine, paragraphs, shorten } from "../../text/phrases.ts";
import { readPrompt } from "../../text/prompt-file.ts";
import { call } from "../call.ts";
import { overview } from "../context/overview.ts";
import { describePullRequest } from "../context/pull-request.ts";
import { riskOf } from "../plan/risk.ts";
import { type Selection, select } from "../plan/select.ts";
import type { Result } from "../result.ts";
import { openWorkspace, type Workspace } from "../workspace.ts";
import { type AssistRequest, setUpCommand } from "./command.ts";
import { inAuthorsWords } from "./description.ts";

const PROMPT = readPrompt("describe.md", import.meta.url);
const MAX_CODE_TOKENS = 40_000;
/** With more, the answer would run into the model's limit on output. */
const MAX_FILES = 100;
const MAX_SUMMARY_CHARACTERS = 2000;
const MAX_FILE_SUMMARY_CHARACTERS = 300;

const fileSchema = z.object({ path: z.string(), summary: z.string() });
const answerSchema = z.object({
  summary: z.string().trim().min(1),
  files: z.array(fileSchema.nullable().catch(null)).catch([]),
  diagram: z.string().trim().nullable().catch(null),
});

const ANSWER: AnswerFormat<z.infer<typeof answerSchema>> = {
  name: "description",
  schema: z.object({ summary: z.string(), files: z.array(fileSchema), diagram: z.string().nullable() }),
  read: (json) => answerSchema.parse(json),
};

export type Sections = Pick<Result, "walkthrough" | "diagram">;
export type Description = Sections & { summary: string };

const NO_SECTIONS: Sections = { walkthrough: [], diagram: null };

/** Null where the configuration ignores every changed file. */
export async function describe(request: AssistRequest): Promise<Description | { error: string } | null> {
  const workspace = await openWorkspace(inAuthorsWords(request));
  const files = filesToDescribe(await select(workspace), workspace);
  return files.length > 0 ? describeFiles(files, request.models, workspace) : null;
}

/** The walkthrough and diagram of a review. They cost a call, so it is made only if one is on and may be out of date. */
export async function describeInReview(selection: Selection, workspace: Workspace): Promise<Sections> {
  const { models, config, memory, full } = workspace.request;
  const { sections } = config.settings.output;
  const wanted = ({ walkthrough, diagram }: Sections): Sections => ({
    walkthrough: sections.walkthrough === "hidden" ? [] : walkthrough,
    diagram: sections.diagram === "hidden" ? null : diagram,
  });
  if (sections.walkthrough === "hidden" && sections.diagram === "hidden") return NO_SECTIONS;
  if (memory.previous && !full && isSameChange(memory.previous.files, selection, workspace))
    return wanted(memory.previous);
  if (!models || selection.checkable.length === 0) return NO_SECTIONS;

  const described = await describeFiles(filesToDescribe(selection, workspace), models, workspace);
  if (!("error" in described)) return wanted(described);
  workspace.ledger.notices.push(`The walkthrough and diagram could not be written: ${described.error}`);
  return NO_SECTIONS;
}

function isSameChange(before: Result["files"], { statuses }: Selection, { request }: Workspace): boolean {
  const edits = (files: Result["files"]): string =>
    files
      .filter(({ path }) => !request.config.forPath(path).ignored)
      .map(({ path, fingerprint }) => `${fingerprint} ${path}`)
      .sort()
      .join("\n");
  return edits(before) === edits([...statuses.values()]);
}

/** Riskiest first. An ignored file is not even named, and one that a review skips is only named. */
function filesToDescribe({ checkable }: Selection, { request, files }: Workspace): FileDiff[] {
  const readable = new Map(checkable.map((file) => [file, riskOf(file)]));
  const named = [...files.values()].filter(
    (file) => !readable.has(file) && !request.config.forPath(file.path).ignored,
  );
  return [
    ...checkable.toSorted((a, b) => (readable.get(b) ?? 0) - (readable.get(a) ?? 0)),
    ...named.map((file) => ({ ...file, hunks: [] })),
  ].slice(0, Math.min(MAX_FILES, request.config.settings.maxFiles));
}

async function describeFiles(
  files: FileDiff[],
  team: ModelTeam,
  workspace: Workspace,
): Promise<Description | { error: string }> {
  const { mask, request } = workspace;
  const { model, instructions } = await setUpCommand("describe", team, workspace);
  const text = paragraphs(
    await describePullRequest(workspace, Math.floor(model.promptTokens / 8)),
    overview(files, Math.min(MAX_CODE_TOKENS, request.maxTokens, Math.floor(model.promptTokens / 2))),
    instructions,
  );
  const question = { step: "describe", system: PROMPT, parts: [{ text }], answer: ANSWER };
  const answer = await call(model, question, workspace);
  if (answer.outcome === "failed") return { error: answer.error };

  const { summary, diagram } = answer.value;
  const given = new Set(files.map(({ path }) => path));
  const said = new Map(answer.value.files.map((file) => [file?.path, oneLine(file?.summary ?? "")]));
  const rows = [...workspace.files.keys()]
    .filter((path) => given.has(path) && said.get(path))
    .map(async (path) => ({
      path,
      summary: shorten(await mask(said.get(path) ?? ""), MAX_FILE_SUMMARY_CHARACTERS),
    }));
  return {
    summary: shorten(await mask(summary), MAX_SUMMARY_CHARACTERS),
    walkthrough: await Promise.all(rows),
    diagram: diagram ? await mask(diagram) : null,
  };
}
