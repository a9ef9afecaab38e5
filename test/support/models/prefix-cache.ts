import { createHash } from "node:crypto";
import type { Block } from "./script.ts";

const MIN_CACHED_TOKENS = 1024;
const AUTOMATIC_STEP_CHARACTERS = 128 * 4;
/** How many blocks before a marker are searched for an earlier request's entry. */
const LOOK_BACK_BLOCKS = 20;

/** The stand-in has no tokenizer: it counts four characters as a token. */
export function countTokens(characters: number): number {
  return Math.ceil(characters / 4);
}

/** A provider's prefix cache. Entries never expire. */
export function createPrefixCache() {
  const stored = new Set<string>();

  /** Bills a prompt against what is cached now. Its own prefixes become readable on `commit`. */
  return (model: string, prompt: Block[], automatic: boolean) => {
    const blocks = automatic ? inEvenSteps(prompt) : prompt;
    const hash = createHash("sha1").update(model);
    let characters = 0;
    const prefixes = blocks.map(({ text, marked }, index) => {
      characters += text.length;
      return {
        key: hash.update(text).copy().digest("hex"),
        tokens: countTokens(characters),
        marked,
        searched: blocks.slice(index, index + LOOK_BACK_BLOCKS).some((block) => block.marked),
      };
    });
    const cacheable = prefixes.filter(({ marked, tokens }) => marked && tokens >= MIN_CACHED_TOKENS);
    const cacheRead = prefixes.findLast(({ key, searched }) => searched && stored.has(key))?.tokens ?? 0;
    return {
      input: countTokens(characters),
      cacheRead,
      cacheWrite: automatic ? 0 : Math.max(0, (cacheable.at(-1)?.tokens ?? 0) - cacheRead),
      commit() {
        for (const { key } of cacheable) stored.add(key);
      },
    };
  };
}

function inEvenSteps(blocks: Block[]): Block[] {
  const text = blocks.map((block) => block.text).join("");
  return Array.from({ length: Math.ceil(text.length / AUTOMATIC_STEP_CHARACTERS) }, (_, index) => {
    const step = text.slice(index * AUTOMATIC_STEP_CHARACTERS, (index + 1) * AUTOMATIC_STEP_CHARACTERS);
    return { text: step, marked: step.length === AUTOMATIC_STEP_CHARACTERS };
  });
}
