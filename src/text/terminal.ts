import { stripVTControlCharacters } from "node:util";

/** Makes outside text safe to print: no escape sequences, control characters or direction overrides. */
export function terminalText(text: string): string {
  return stripVTControlCharacters(text).replace(/[^\P{Cc}\n\t]|[\u202a-\u202e\u2066-\u2069]/gu, "");
}
