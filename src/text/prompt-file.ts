import { readFileSync } from "node:fs";
import { decodeText } from "./decode.ts";

/** Reads a prompt that ships beside the module at `moduleUrl`. */
export function readPrompt(name: string, moduleUrl: string): string {
  return decodeText(readFileSync(new URL(name, moduleUrl))).trim();
}
