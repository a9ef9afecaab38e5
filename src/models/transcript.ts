import { parameterSchema, strictSchema } from "./json-schema.ts";
import type { ModelRequest } from "./model.ts";
import type { Transcript, Turn } from "./protocols/protocol.ts";

/** Anthropic allows four markers, and the tool loop needs one. */
const MAX_MARKED_PARTS = 3;

/** The start of a conversation. Providers refuse blank parts, and half of a surrogate pair. */
export function openTranscript(request: ModelRequest<unknown>): Transcript {
  const parts: Transcript["parts"] = [];
  for (const { text, endsSharedPrefix } of request.parts) {
    if (text.trim()) parts.push({ text: text.toWellFormed() });
    const last = parts.at(-1);
    if (last && endsSharedPrefix) last.endsSharedPrefix = true;
  }
  for (const part of parts.filter((part) => part.endsSharedPrefix).slice(MAX_MARKED_PARTS)) {
    part.endsSharedPrefix = false;
  }
  const tools = (request.tools ?? []).map(({ name, description, parameters }) => ({
    name,
    description,
    parameters: parameterSchema(parameters),
  }));
  return {
    step: request.step,
    system: request.system.toWellFormed(),
    parts,
    format: { name: request.answer.name, schema: strictSchema(request.answer.schema) },
    tools,
    mayCallTools: tools.length > 0,
    turns: [],
  };
}

/** The words of a conversation, for measuring it. They stay apart, since joining would copy every prompt. */
export function transcriptTexts({ system, parts, turns }: Transcript): string[] {
  return [system, ...parts.map((part) => part.text), ...turns.flatMap(turnTexts)];
}

function turnTexts(turn: Turn): string[] {
  if (turn.role === "user") return [turn.text];
  if (turn.role === "tools") return turn.results.map((result) => result.text);
  return [turn.reply.text, ...turn.reply.toolUses.map((use) => use.input)];
}
