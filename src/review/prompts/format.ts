import type { DiffLine, FileDiff, Hunk } from "../../diff/file-diff.ts";
import { estimateTokens } from "../../models/tokens.ts";

const MARKERS = { added: "+", removed: "-", context: " " } as const;
const OWN_TAG =
  /<(?=\s*\/?\s*(?:pull_request|issue|file|findings|claim|standards|document|uses|known|earlier|golden|also_changed)\b)/gi;

/** Wraps outside prose in a tag that it cannot close. */
export function tagged(tag: string, text: string, attributes: Record<string, string | null> = {}): string {
  return element(tag, withoutTags(text), attributes);
}

export function withoutTags(text: string): string {
  return text.replace(OWN_TAG, "‹");
}

export function element(
  tag: string,
  content: string,
  attributes: Record<string, string | null> = {},
): string {
  const quoted = Object.entries(attributes).flatMap(([name, value]) =>
    value === null ? [] : [` ${name}=${JSON.stringify(value).replaceAll("<", "\\u003c")}`],
  );
  return `<${tag}${quoted.join("")}>\n${content}\n</${tag}>`;
}

export function formatLine({ kind, text, oldLine, newLine }: DiffLine): string {
  return `${newLine ?? oldLine}${MARKERS[kind]}|${text}`;
}

/** Code stays exactly as written, so that it can be quoted. Its line numbers keep it from passing for a tag. */
export function formatFile(file: FileDiff, hunks: Hunk[], part: string | null = null): string {
  const code = hunks.map(({ lines }) => lines.map(formatLine).join("\n")).join("\n...\n");
  return element("file", code, { path: file.path, status: file.status, from: file.previousPath, part });
}

/** The start of `text`, within about `tokens`, saying so where it was cut. */
export function fitted(text: string, tokens: number): string {
  const sample = text.slice(0, Math.max(0, tokens) * 8);
  const size = estimateTokens(sample);
  if (size <= tokens && sample.length === text.length) return text;
  return `${sample.slice(0, Math.floor(sample.length * Math.min(1, tokens / size))).toWellFormed()}\n[cut for length]`;
}
