import { z } from "zod";
import { type Environment, readSettings, setting } from "../config/environment.ts";
import type { Endpoint } from "./endpoint.ts";
import { listedContextTokens } from "./prices.ts";
import { MIN_CONTEXT_TOKENS } from "./settings.ts";

/** Ollama's own default on most machines. It cuts a longer prompt without a word. */
const OLLAMA_CONTEXT_TOKENS = 4096;
/** Other servers refuse a prompt that is too long, so a generous guess fails loudly. */
const UNLISTED_CONTEXT_TOKENS = 128_000;
const MAX_ANSWER_TOKENS = 32_000;
const MAX_TOOL_ROOM_TOKENS = 40_000;

/** How a model's context is divided, in tokens. */
export interface ContextSizes {
  /** The answer, reasoning included. */
  answer: number;
  /** The first prompt. */
  prompt: number;
  /** The prompt with every tool round after it. */
  conversation: number;
}

export function contextSizes(
  endpoint: Endpoint,
  given: number | undefined,
  environment: Environment,
): ContextSizes {
  const total = given ?? defaultContextTokens(endpoint, environment);
  const answer = Math.min(MAX_ANSWER_TOKENS, Math.floor(total / 8));
  const toolRoom = Math.min(MAX_TOOL_ROOM_TOKENS, Math.floor(total / 8));
  return { answer, prompt: total - answer - toolRoom, conversation: total - answer };
}

/** A small model may use the room that a short prompt leaves, since its share would not hold its reasoning. */
export function answerCap({ answer, conversation }: ContextSizes, promptTokens: number): number {
  return Math.max(answer, Math.min(MAX_ANSWER_TOKENS / 2, conversation + answer - promptTokens));
}

const ollamaSchema = z.object({
  OLLAMA_CONTEXT_LENGTH: setting.wholeNumber(MIN_CONTEXT_TOKENS).default(OLLAMA_CONTEXT_TOKENS),
});

function defaultContextTokens(endpoint: Endpoint, environment: Environment): number {
  if (endpoint.prefix === "ollama") return readSettings(ollamaSchema, environment).OLLAMA_CONTEXT_LENGTH;
  return listedContextTokens(endpoint) ?? UNLISTED_CONTEXT_TOKENS;
}

/** No tokenizer packs more than this into a token over a whole prompt, once runs of a character count as one. */
const MOST_CHARACTERS_PER_TOKEN = 5;
const CONTEXT_STEP = 1024;
const CONTEXT_SLACK = 16;

/**
 * A server that cuts a prompt reports having read its whole context, or half of it. So the count must be too
 * small for the text and the size of a context: servers that report nothing, or a token figure, are neither.
 */
export function wasPromptCut(prompt: string, reportedTokens: number): boolean {
  const nearestSize = Math.round(reportedTokens / CONTEXT_STEP) * CONTEXT_STEP;
  if (nearestSize < MIN_CONTEXT_TOKENS || Math.abs(reportedTokens - nearestSize) > CONTEXT_SLACK)
    return false;
  return prompt.replace(/(\W)\1+/g, "$1").length / MOST_CHARACTERS_PER_TOKEN > reportedTokens;
}
