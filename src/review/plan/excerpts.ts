import type { DiffLine, FileDiff, Hunk } from "../../diff/file-diff.ts";
import type { Finding } from "../../findings/finding.ts";
import { estimateTokens } from "../../models/tokens.ts";
import { oneLine, paragraphs, shorten } from "../../text/phrases.ts";
import { findUsages, type Usage } from "../context/usages.ts";
import { widen } from "../context/widen.ts";
import { formatFile, formatLine, tagged } from "../prompts/format.ts";
import type { Workspace } from "../workspace.ts";

const MAX_KNOWN_PER_FILE = 10;
export const MAX_WIDENED_FILES = 100;

/** A file, or a part of a large one, as a specialist sees it. */
export interface Excerpt {
  file: FileDiff;
  text: string;
  tokens: number;
}

/** The file's patch in parts of at most `limit` tokens, or null where a single line is longer than that. */
export function excerptsOf(file: FileDiff, evidence: Finding[], limit: number): Excerpt[] | null {
  const whole = excerpt(file, formatFile(file, file.hunks), evidence);
  if (whole.tokens <= limit) return [whole];
  const framing = excerpt(file, formatFile(file, [], "10 of 10"), evidence).tokens;
  const parts = split(file.hunks, limit - framing);
  return (
    parts?.map((hunks, index) =>
      excerpt(file, formatFile(file, hunks, `${index + 1} of ${parts.length}`), evidence),
    ) ?? null
  );
}

/** Adds enclosing functions and uses to whole files, riskiest first, until `spare` tokens are used up. */
export async function enrich(
  excerpts: Excerpt[],
  evidence: Map<string, Finding[]>,
  spare: number,
  workspace: Workspace,
): Promise<Excerpt[]> {
  const edits = await Promise.all(
    excerpts.slice(0, MAX_WIDENED_FILES).map(async ({ file }) => {
      const head = file.status === "added" ? null : await workspace.headLines(file.path);
      return { file, ...(head ? widen(file, head) : { hunks: file.hunks, functions: [] }) };
    }),
  );
  const usages = await findUsages(edits, workspace);
  let left = spare;
  return excerpts.map((plain, index) => {
    const { file } = plain;
    const hunks = edits[index]?.hunks;
    if (!hunks) return plain;
    const code = paragraphs(formatFile(file, hunks), formatUsages(usages.get(file.path) ?? []));
    const rich = excerpt(file, code, evidence.get(file.path) ?? []);
    if (rich.tokens - plain.tokens > left) return plain;
    left -= rich.tokens - plain.tokens;
    return rich;
  });
}

function excerpt(file: FileDiff, code: string, evidence: Finding[]): Excerpt {
  const facts = evidence
    .slice(0, MAX_KNOWN_PER_FILE)
    .map(({ line, tool, ruleId, title }) =>
      shorten(oneLine(`line ${line}: ${title} (${tool ?? ruleId})`), 200),
    );
  const text = paragraphs(code, facts.length > 0 && tagged("known", facts.join("\n"), { path: file.path }));
  return { file, text, tokens: estimateTokens(text) };
}

function formatUsages(usages: Usage[]): string | false {
  const lines = usages.map(({ path, line, text }) => `${path}:${line}: ${text}`);
  const names = [...new Set(usages.map(({ name }) => name))];
  return lines.length > 0 && tagged("uses", [...new Set(lines)].join("\n"), { of: names.join(", ") });
}

// Parts end between hunks, and inside one only where it is too large by itself.
function split(hunks: Hunk[], limit: number): Hunk[][] | null {
  const parts: Hunk[][] = [[]];
  let used = 0;
  const startPart = (): void => {
    if (used > 0) parts.push([]);
    used = 0;
  };
  for (const hunk of hunks) {
    const sizes = hunk.lines.map((line) => estimateTokens(formatLine(line)) + 1);
    if (sizes.some((size) => size > limit)) return null;
    if (used + sizes.reduce((sum, size) => sum + size, 0) > limit) startPart();
    let lines: DiffLine[] = [];
    hunk.lines.forEach((line, index) => {
      const size = sizes[index] ?? 0;
      if (used + size > limit) {
        startPart();
        lines = [];
      }
      if (lines.length === 0) parts.at(-1)?.push({ lines });
      lines.push(line);
      used += size;
    });
  }
  return parts;
}
