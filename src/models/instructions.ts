import { readPrompt } from "../text/prompt-file.ts";

/** What this layer itself says to a model. */
export function instruction(name: "schema" | "repair" | "final-answer" | "probe"): string {
  return readPrompt(`prompts/${name}.md`, import.meta.url);
}
