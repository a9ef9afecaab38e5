import { oneLine } from "./phrases.ts";
import { terminalText } from "./terminal.ts";

/** Invisible to a reader, and enough to stop a program from recognising what it interrupts. */
export const ZERO_WIDTH_SPACE = "\u200b";

/** GitHub's parser stops counting backticks at some length, beyond which no delimiter is the longer one. */
const OVERLONG_BACKTICKS = /`{40}(?=`)/g;

/** Text without what a reader cannot see: control characters, direction overrides and Unicode tags. */
export function visibleText(text: string): string {
  return terminalText(text.replace(/\r\n?|[\u2028\u2029]/g, "\n")).replace(/[\u{e0000}-\u{e007f}]/gu, "");
}

/** Code is shown as it is, except for what a program reading the raw post could take for a marker or command. */
export function inertCode(code: string): string {
  return visibleText(code)
    .replace(OVERLONG_BACKTICKS, `$&${ZERO_WIDTH_SPACE}`)
    .replace(/<!(?=--\s*tribunal)/gi, `$&${ZERO_WIDTH_SPACE}`)
    .replace(/^[^\S\n]*(?=\/(?:review|tribunal)\b)/gim, `$&${ZERO_WIDTH_SPACE}`);
}

/** `inertCode` for a span, which is one line and never starts one: its backtick does. */
export function inertSpan(code: string): string {
  return inertCode(oneLine(visibleText(code))).replace(/^\u200b(?=\/)/, "") || " ";
}

/** Any text as inline code, on one line. */
export function codeSpan(text: string): string {
  const code = inertSpan(text);
  const delimiter = backticksAround(code, 1);
  const padding = code.startsWith("`") || code.endsWith("`") ? " " : "";
  return `${delimiter}${padding}${code}${padding}${delimiter}`;
}

/** Any text as a fenced block that it cannot close. `language` must not come from outside. */
export function codeBlock(text: string, language = ""): string {
  const code = inertCode(text);
  const fence = backticksAround(code, 3);
  return `${fence}${language}\n${code && `${code}\n`}${fence}`;
}

function backticksAround(code: string, atLeast: number): string {
  const runs = code.match(/`+/g) ?? [];
  return "`".repeat(runs.reduce((length, run) => Math.max(length, run.length + 1), atLeast));
}
