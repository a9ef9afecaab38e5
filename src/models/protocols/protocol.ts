import type { Feature } from "../features.ts";
import type { JsonSchema } from "../json-schema.ts";
import type { PromptPart } from "../model.ts";

export interface TokenCounts {
  /** All input, including what was read from or written to the cache. */
  input: number;
  cacheRead: number;
  cacheWrite: number;
  output: number;
}

export interface ToolUse {
  id: string;
  name: string;
  /** JSON text, as the model wrote it. */
  input: string;
}

export interface ToolResult {
  id: string;
  text: string;
  failed: boolean;
}

/** One message from the model. */
export interface Reply {
  text: string;
  toolUses: ToolUse[];
  stop: "finished" | "cut_off" | "refused";
  /** The message in the protocol's own form, reasoning data included, to be sent back untouched. */
  native: unknown[];
}

export type Turn =
  | { role: "assistant"; reply: Reply }
  | { role: "tools"; results: ToolResult[] }
  | { role: "user"; text: string };

/** Everything that one request tells the model. */
export interface Transcript {
  step: string;
  system: string;
  parts: PromptPart[];
  format: { name: string; schema: JsonSchema };
  tools: { name: string; description: string; parameters: JsonSchema }[];
  mayCallTools: boolean;
  /** What followed the first prompt. */
  turns: Turn[];
}

export interface Exchange {
  transcript: Transcript;
  answerTokens: number;
  signal: AbortSignal;
  /** Asked only for a feature that the request would then hold, so that a refusal can be traced to it. */
  use(feature: Feature): boolean;
  onEvent(): void;
  /** The latest totals. A stream that breaks off may still have reported some. */
  onUsage(tokens: TokenCounts): void;
}

/** Sends one request. Gives null if the stream ends before the model has finished. */
export type Protocol = (exchange: Exchange) => Promise<Reply | null>;

const STEP_HEADER = "X-Tribunal-Step";

/** Retries, time-outs and logging are Tribunal's own. */
export const SDK_OPTIONS = { maxRetries: 0, timeout: 2 ** 31 - 1, logLevel: "off" } as const;

/** A persona's name comes from a repository, and a header holds only visible ASCII. */
export function requestOptions({ transcript, signal }: Exchange): {
  signal: AbortSignal;
  headers: Record<string, string>;
} {
  const step = transcript.step.toWellFormed().replace(/[^\x20-\x7e]+/g, encodeURIComponent);
  return { signal, headers: { [STEP_HEADER]: step } };
}
