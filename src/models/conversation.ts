import { z } from "zod";
import { messageOf } from "../errors.ts";
import { oneLine, shorten } from "../text/phrases.ts";
import { CallError } from "./call-error.ts";
import type { Call, Connection } from "./connection.ts";
import { instruction } from "./instructions.ts";
import { type AnswerFormat, type ModelAnswer, type ModelRequest, sumUsage, type ToolCall } from "./model.ts";
import type { Reply, Transcript } from "./protocols/protocol.ts";
import { readJson } from "./read-json.ts";
import { sendWithRetries } from "./retry.ts";
import { runTools } from "./run-tools.ts";
import { estimateTokens } from "./tokens.ts";
import { openTranscript, transcriptTexts } from "./transcript.ts";

export const MAX_TOOL_ROUNDS = 6;
/** With less room than this, a tool's result would be too short to help. */
const MIN_TOOL_ROOM_TOKENS = 300;
/** Kept free for message framing and the request for a final answer. */
const CLOSING_TOKENS = 100;
const MAX_PROBLEM_LENGTH = 300;

interface Conversation {
  connection: Connection;
  transcript: Transcript;
  call: Call;
  toolCalls: ToolCall[];
}

type Reading<Value> = { value: Value; json: unknown } | { problem: string };

/** Asks one model: tool rounds, then the answer, then one repair if the answer cannot be read. */
export async function converse<Value>(
  connection: Connection,
  request: ModelRequest<Value>,
): Promise<ModelAnswer<Value>> {
  const call: Call = {
    signal: request.signal,
    budget: request.budget,
    usages: [connection.usageOf()],
    retried: false,
  };
  const conversation: Conversation = { connection, transcript: openTranscript(request), call, toolCalls: [] };
  const { transcript, toolCalls } = conversation;
  if (roomLeft(conversation) < MIN_TOOL_ROOM_TOKENS)
    Object.assign(transcript, { tools: [], mayCallTools: false });

  const ending = await answerOf(conversation, request).then(
    (answer) => ({ ...answer, outcome: call.retried ? ("retry" as const) : ("ok" as const) }),
    (error: unknown) => {
      request.signal?.throwIfAborted();
      if (!(error instanceof CallError)) throw error;
      return { outcome: "failed" as const, kind: error.kind, error: error.message };
    },
  );
  const hadNoTools = transcript.tools.length === 0 || connection.lacks.has("tools");
  const toolsUnavailable = Boolean(request.tools?.length) && hadNoTools;
  return { ...ending, model: connection.name, usage: sumUsage(call.usages), toolCalls, toolsUnavailable };
}

async function answerOf<Value>(
  conversation: Conversation,
  request: ModelRequest<Value>,
): Promise<{ value: Value; json: unknown }> {
  const { transcript, call, connection } = conversation;
  const reply = await useTools(conversation, request);
  const first = readReply(reply, request.answer);
  if ("value" in first) return first;

  call.retried = true;
  transcript.mayCallTools = false;
  // An empty message cannot be sent back, and neither can tool calls without results.
  if (reply.text.trim() && reply.toolUses.length === 0) {
    transcript.turns.push(
      { role: "assistant", reply },
      { role: "user", text: `${instruction("repair")} ${first.problem}` },
    );
  }
  const second = readReply(await nextReply(conversation), request.answer);
  if ("value" in second) return second;
  throw new CallError(
    "unreadable",
    `The answer of ${connection.name} could not be read, twice: ${second.problem}. Try again, or use a more capable model.`,
  );
}

async function useTools(conversation: Conversation, { tools = [] }: ModelRequest<unknown>): Promise<Reply> {
  const { transcript, toolCalls } = conversation;
  for (let round = 1; ; round++) {
    const reply = await nextReply(conversation);
    if (reply.toolUses.length === 0 || !transcript.mayCallTools) return reply;
    transcript.turns.push({ role: "assistant", reply });
    const runs = await runTools(reply.toolUses, tools, roomLeft(conversation));
    toolCalls.push(...runs.map((run) => run.record));
    const results = runs.map((run) => run.result);
    transcript.turns.push({ role: "tools", results });
    if (round === MAX_TOOL_ROUNDS || roomLeft(conversation) < MIN_TOOL_ROOM_TOKENS) {
      transcript.mayCallTools = false;
      transcript.turns.push({ role: "user", text: instruction("final-answer") });
    }
  }
}

async function nextReply({ connection, transcript, call }: Conversation): Promise<Reply> {
  const { name, sizes } = connection;
  const tokens = estimateTokens(...transcriptTexts(transcript));
  if (tokens > sizes.conversation) {
    throw new CallError(
      "too_long",
      `A prompt of about ${tokens} tokens does not fit ${name}, which has room for ${sizes.conversation}. If its context is larger, set TRIBUNAL_CONTEXT_TOKENS.`,
    );
  }
  const reply = await sendWithRetries(connection, transcript, call);
  if (reply.stop === "refused") {
    throw new CallError(
      "refused",
      `${name} declined to answer. Name another provider's model in TRIBUNAL_FALLBACK_MODEL.`,
    );
  }
  if (reply.stop === "cut_off") {
    throw new CallError(
      "too_long",
      `The answer of ${name} was cut off at its token limit. Review a smaller change, or use a model with a larger context.`,
    );
  }
  return reply;
}

function roomLeft({ connection, transcript }: Conversation): number {
  const definitions = JSON.stringify([transcript.tools, transcript.format]);
  return (
    connection.sizes.conversation -
    estimateTokens(...transcriptTexts(transcript), definitions) -
    CLOSING_TOKENS
  );
}

function readReply<Value>(reply: Reply, format: AnswerFormat<Value>): Reading<Value> {
  if (reply.toolUses.length > 0) return { problem: "it calls a tool instead of answering" };
  try {
    const json = readJson(reply.text, Object.keys(format.schema.shape));
    return { value: format.read(json), json };
  } catch (error) {
    const problem = error instanceof z.ZodError ? z.prettifyError(error) : messageOf(error);
    return { problem: shorten(oneLine(problem), MAX_PROBLEM_LENGTH) };
  }
}
