import type { IncomingHttpHeaders } from "node:http";

export type ProtocolName = "chat" | "responses" | "messages";

/** One request, the same for every protocol. */
export interface ModelCall {
  /** The `X-Tribunal-Step` header. */
  step: string;
  model: string;
  protocol: ProtocolName;
  system: string;
  /** Everything said as the user, joined by blank lines. Tool results are apart. */
  prompt: string;
  /** The results of all tool calls so far, oldest first. */
  toolResults: string[];
  /** The names of the tools that may be called now. */
  tools: string[];
  url: string;
  headers: IncomingHttpHeaders;
  body: any;
  /** What the server billed. Null if it answered with an error. */
  usage: Billed | null;
  /** The client hung up before the answer ended. */
  aborted: boolean;
}

export interface Billed {
  /** All input, including cache reads and writes. */
  input: number;
  cacheRead: number;
  cacheWrite: number;
  output: number;
}

/** What the model does. Give one of `json`, `text`, `toolCalls`, `refusal`, `status` and `hang`. */
export interface ScriptedAnswer {
  json?: unknown;
  text?: string;
  /** A string `input` is sent as it is, valid JSON or not. */
  toolCalls?: { name: string; input: unknown }[];
  refusal?: string;
  /** An HTTP error in the protocol's own shape, with `message` and `code`, or else `body` as it is. */
  status?: number;
  message?: string;
  code?: string;
  body?: unknown;
  headers?: Record<string, string>;
  /** Never answers. With `"mid-stream"`, falls silent after the first event. */
  hang?: boolean | "mid-stream";
  /** The answer ends at the token cap. */
  cutOff?: boolean;
  /** The stream stops half way: the connection breaks, ends cleanly, or carries an error event. */
  drop?: boolean | "end" | "error";
  /** Replaces the reported counts. Null reports none. */
  usage?: Partial<Billed> | null;
  latencyMs?: number;
}

/** A piece of the prompt, in the order in which the provider caches it. */
export interface Block {
  text: string;
  marked?: boolean;
}

export interface Said {
  text: string;
  toolCalls: { id: string; name: string; input: string }[];
  stop: "finished" | "cut_off" | "refused";
  /** Must come back with the tool calls. */
  signature: string;
  usage: Billed | null;
}

/** One provider's wire format and rules. */
export interface Dialect {
  /** Throws `BadRequest` for what the real service refuses. */
  read(
    body: any,
    headers: IncomingHttpHeaders,
  ): Pick<ModelCall, "system" | "prompt" | "toolResults" | "tools"> & {
    blocks: Block[];
    /** Caches any repeated prefix at no charge, rather than marked ones. */
    cachesAutomatically: boolean;
  };
  /** The stream's events. The first is sent early. */
  events(said: Said, body: any): object[];
  error(status: number, message: string, code?: string): object;
}

export class BadRequest extends Error {}

export function demand(condition: unknown, message: string): void {
  if (!condition) throw new BadRequest(message);
}

export function textsOf(content: string | { text?: string }[] | null | undefined): string[] {
  return typeof content === "string" ? [content] : (content ?? []).flatMap((part) => part.text ?? []);
}

/** Splits text as a stream would, so that a client has to put it together again. */
export function pieces(text: string): string[] {
  const middle = Math.ceil(text.length / 2);
  return [text.slice(0, middle), text.slice(middle)].filter(Boolean);
}

/** Ties reasoning data to the first tool call of its message, so that replay can be checked without state. */
export function signatureFor(toolCallId: string | undefined): string {
  return `signed-${toolCallId ?? "answer"}`;
}
