import { z } from "zod";
import type { Finding } from "../../findings/finding.ts";
import type { AnswerFormat } from "../../models/model.ts";
import { paragraphs, shorten } from "../../text/phrases.ts";
import { readPrompt } from "../../text/prompt-file.ts";
import { call } from "../call.ts";
import { describePullRequest } from "../context/pull-request.ts";
import { describeStandards } from "../context/standards.ts";
import { surroundings } from "../context/surroundings.ts";
import { fitted, formatFile, tagged } from "../prompts/format.ts";
import { openWorkspace, type Workspace } from "../workspace.ts";
import { type AssistRequest, setUpCommand } from "./command.ts";
import { inAuthorsWords } from "./description.ts";

const PROMPT = readPrompt("answer.md", import.meta.url);
const MAX_PROMPT_TOKENS = 16_000;
const MAX_REPLIES = 10;
const MAX_ANSWER_CHARACTERS = 4000;

const answerSchema = z.object({ answer: z.string().trim().min(1).nullable() });
const ANSWER: AnswerFormat<string | null> = {
  name: "reply",
  schema: z.object({ answer: z.string().nullable() }),
  read: (json) => answerSchema.parse(json).answer,
};

interface Remark {
  by: string;
  text: string;
}

export interface Conversation {
  path: string;
  /** Where the thread is today. Null once its code has changed. */
  line: number | null;
  /** Tribunal's comment, as it was posted. */
  comment: string;
  /** The finding behind the comment, if it is still known. */
  finding: Finding | null;
  replies: Remark[];
  question: Remark;
}

/** The answer is null where the question was meant for someone else. */
export async function answerQuestion(
  request: AssistRequest,
  { path, comment, finding, replies, question, line }: Conversation,
): Promise<{ answer: string | null } | { error: string }> {
  const workspace = await openWorkspace(inAuthorsWords(request));
  const { mask, tools } = workspace;
  const { model, instructions } = await setUpCommand("ask", request.models, workspace);
  // The rest of the context is for tool results.
  const eighth = Math.floor(Math.min(MAX_PROMPT_TOKENS, model.promptTokens / 2) / 8);
  const said = async (tag: string, { by, text }: Remark, room: number): Promise<string> => {
    const plain = (await mask(text)).replace(/<(?=\s*\/?\s*(?:comment|question)\b)/gi, "‹");
    return tagged(tag, fitted(plain, Math.floor(room)), { by });
  };
  const latest = replies.slice(-MAX_REPLIES);
  const claim = paragraphs(finding && `About this code:\n${finding.quote}`, comment);
  const text = paragraphs(
    await describePullRequest(workspace, eighth / 2),
    await describeStandards([path], workspace, eighth / 2),
    await codeAround({ path, line, finding }, workspace, 3 * eighth),
    await said("claim", { by: "you", text: claim }, eighth),
    ...(await Promise.all(latest.map((reply) => said("comment", reply, (2 * eighth) / latest.length)))),
    await said("question", question, eighth),
    instructions,
  );

  const asked = { step: "ask", system: PROMPT, parts: [{ text }], answer: ANSWER, tools };
  const reply = await call(model, asked, workspace);
  if (reply.outcome === "failed") return { error: reply.error };
  return { answer: reply.value && shorten(await mask(reply.value), MAX_ANSWER_CHARACTERS) };
}

async function codeAround(
  { path, line, finding }: Pick<Conversation, "path" | "line" | "finding">,
  workspace: Workspace,
  room: number,
): Promise<string> {
  const file = [...workspace.files.values()].find((one) => one.path === path || one.previousPath === path);
  if (!file || workspace.request.config.forPath(file.path).ignored)
    return `${JSON.stringify(path)} is no longer part of this change.`;
  if (line === null) return fitted(formatFile(file, file.hunks), room);
  const first = Math.max(1, line - (finding ? finding.endLine - finding.line : 0));
  const place = { path: file.path, side: finding?.side ?? "head", line: first, endLine: line };
  return surroundings(place, workspace, room);
}
