import { readFileSync } from "node:fs";

/** What this layer itself says to a model. */
export function instruction(name: "schema" | "repair" | "final-answer" | "probe"): string {
  return readFileSync(new URL(`prompts/${name}.md`, import.meta.url), "utf8").trim();
}
