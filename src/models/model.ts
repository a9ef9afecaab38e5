import { z } from "zod";
import { sumDollars } from "./dollars.ts";

export const usageSchema = z.object({
  /** All input, cached or not. */
  inputTokens: z.number(),
  /** The part of the input that was read from the provider's cache. */
  cachedTokens: z.number(),
  outputTokens: z.number(),
  /** Null where a price is unknown. */
  costUsd: z.number().nullable(),
});
export type Usage = z.infer<typeof usageSchema>;

export function sumUsage(usages: Usage[]): Usage {
  const total = (field: Exclude<keyof Usage, "costUsd">): number =>
    usages.reduce((sum, usage) => sum + usage[field], 0);
  const costs = usages.map(({ costUsd }) => costUsd);
  return {
    inputTokens: total("inputTokens"),
    cachedTokens: total("cachedTokens"),
    outputTokens: total("outputTokens"),
    costUsd: costs.every((cost) => cost !== null) ? sumDollars(costs) : null,
  };
}

export interface PromptPart {
  text: string;
  /** Other requests share the prompt up to the end of this part. At most three parts are marked. */
  endsSharedPrefix?: boolean;
}

export interface Tool {
  name: string;
  description: string;
  parameters: z.ZodObject;
  /** Takes the model's arguments unchecked. What it throws goes back to the model as text. */
  run(input: unknown): Promise<string>;
}

export interface AnswerFormat<Value> {
  name: string;
  /** What the provider is asked to produce: closed objects, every field required, nullable where optional. */
  schema: z.ZodObject;
  /** Reads parsed JSON leniently. Throwing makes the answer unreadable, which earns one repair attempt. */
  read(json: unknown): Value;
}

export interface ModelRequest<Value> {
  /** Sent as `X-Tribunal-Step`: `specialist/<persona>`, `verifier`, `lead`, … */
  step: string;
  system: string;
  parts: PromptPart[];
  answer: AnswerFormat<Value>;
  tools?: Tool[];
  /** What the answer depends on besides the prompt, such as the files behind the tools. Part of a stored answer's key. */
  scope?: string;
  signal?: AbortSignal;
  /** Shared by the calls of one review. */
  budget?: Budget;
}

/** A spending cap. Each request to a provider, tool rounds included, asks it first and reports to it after. */
export interface Budget {
  /** Why a request of about this cost may not be sent, or null once the amount is set aside. */
  reserve(estimateUsd: number | null): string | null;
  settle(estimateUsd: number | null, spentUsd: number | null): void;
}

export const toolCallSchema = z.object({
  name: z.string(),
  /** The arguments as JSON. */
  input: z.string(),
  error: z.string().nullable(),
  ms: z.number(),
});
export type ToolCall = z.infer<typeof toolCallSchema>;

interface CallRecord {
  /** The model that answered, or the last one tried. */
  model: string;
  /** Of every attempt, failed ones too. */
  usage: Usage;
  toolCalls: ToolCall[];
  /** True where tools were offered and the model could not use them. */
  toolsUnavailable: boolean;
}

export interface ModelSuccess<Value> extends CallRecord {
  outcome: "ok" | "retry" | "fallback";
  value: Value;
  /** The JSON that `value` was read from, for recordings and checkpoints. */
  json: unknown;
}

export interface ModelFailure extends CallRecord {
  outcome: "failed";
  /** `credentials` is a wrong key or an empty account; `budget` is a spending cap. */
  kind: "credentials" | "budget" | "unavailable" | "unreadable" | "refused" | "too_long";
  /** The cause and the remedy, free of secrets. */
  error: string;
}

export type ModelAnswer<Value> = ModelSuccess<Value> | ModelFailure;

export interface Model {
  name: string;
  /** How many tokens a prompt may have, after leaving room for the answer. */
  promptTokens: number;
  /** A failed call is an answer, so that its cost is kept. It rejects only when `signal` aborts. */
  ask<Value>(request: ModelRequest<Value>): Promise<ModelAnswer<Value>>;
}

/** The operator's models. `requested` is a name from repository config, used only if the operator allows it. */
export interface ModelTeam {
  /** `role` is a persona's name, `lead`, `verifier`, `judge` or a command's name. */
  modelFor(role: string, requested?: string | null): Model;
}
