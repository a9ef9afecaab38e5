import { createHash } from "node:crypto";
import { setImmediate } from "node:timers/promises";
import type { DiffLine, FileDiff } from "../../diff/file-diff.ts";
import { createFinding, type Finding } from "../../findings/finding.ts";
import { assignedSecrets } from "./assigned-secrets.ts";
import { maskRanges, rangesToMask, valueFinder } from "./masking.ts";
import { lineAt, lineStarts } from "./offsets.ts";
import { privateKeySecrets } from "./private-keys.ts";
import type { Secret } from "./secret.ts";
import { secretlintSecrets } from "./secretlint.ts";

/** How much text is worked through before other tasks get a turn. */
const CHARACTERS_PER_TURN = 200_000;

export interface SecretScan {
  /** One for each added line that holds a secret. */
  findings: Finding[];
  /** The same diff, line for line, with every secret masked. */
  maskedFiles: FileDiff[];
  /** Masks the secrets that were found in the diff, wherever they recur. */
  mask(text: string): string;
}

type Ranges = ReturnType<typeof rangesToMask>;

type Leak = Secret & { tag: string };

interface Hits {
  ranges: Map<DiffLine, Ranges>;
  leaks: Map<DiffLine, Leak>;
}

export async function findSecrets(files: FileDiff[]): Promise<SecretScan> {
  const hits: Hits = { ranges: new Map(), leaks: new Map() };
  for await (const file of inTurns(files)) {
    const lines = file.hunks.flatMap((hunk) => hunk.lines);
    // A key spans lines, so each side is read as the text that it is.
    const head = lines.filter((line) => line.kind !== "removed");
    scanLines(head, file.path, hits);
    if (head.length === lines.length) continue;
    const base = lines.filter((line) => line.kind !== "added");
    scanLines(base, file.path, hits);
  }
  if (hits.ranges.size === 0) return { findings: [], maskedFiles: files, mask: (text) => text };

  const findValues = valueFinder(
    [...hits.ranges].flatMap(([{ text }, ranges]) => ranges.map(({ start, end }) => text.slice(start, end))),
  );
  const findings: Finding[] = [];
  const maskedFiles: FileDiff[] = [];
  for await (const file of inTurns(files)) {
    const maskLine = (line: DiffLine): DiffLine => {
      const ranges = [...(hits.ranges.get(line) ?? []), ...findValues(line.text)];
      const masked = ranges.length > 0 ? { ...line, text: maskRanges(line.text, ranges) } : line;
      const leak = hits.leaks.get(line);
      if (leak) findings.push(leakFinding(file.path, masked, leak));
      return masked;
    };
    maskedFiles.push({
      ...file,
      hunks: file.hunks.map((hunk) => ({ ...hunk, lines: hunk.lines.map(maskLine) })),
    });
  }
  return { findings, maskedFiles, mask: (text) => maskRanges(text, findValues(text)) };
}

/** Masks the secrets in any text, and keeps its lines. A path helps to tell settings from code. */
export async function maskSecrets(text: string, path: string | null = null): Promise<string> {
  if (text.length > CHARACTERS_PER_TURN) await setImmediate();
  return maskSecretsSync(text, path);
}

export function maskSecretsSync(text: string, path: string | null = null): string {
  const ranges = scan(text, path).flatMap((secret) => rangesToMask(text, secret));
  const findValues = valueFinder(ranges.map(({ start, end }) => text.slice(start, end)));
  return maskRanges(text, [...ranges, ...findValues(text)]);
}

function scan(text: string, path: string | null): Secret[] {
  return [...secretlintSecrets(text), ...privateKeySecrets(text), ...assignedSecrets(text, path)];
}

function scanLines(lines: DiffLine[], path: string, hits: Hits): void {
  const text = lines.map((line) => line.text).join("\n");
  const secrets = scan(text, path);
  if (secrets.length === 0) return;

  const starts = lineStarts(text);
  for (const secret of secrets) {
    for (const { start, end } of rangesToMask(text, secret)) {
      const index = lineAt(starts, start);
      const [line, offset = 0] = [lines[index], starts[index]];
      if (!line) continue;
      const ranges = hits.ranges.get(line) ?? [];
      ranges.push({ start: start - offset, end: end - offset });
      hits.ranges.set(line, ranges);
    }
    const spanned = lines.slice(
      lineAt(starts, secret.opensAt ?? secret.start),
      lineAt(starts, secret.end - 1) + 1,
    );
    const added = spanned.find((line) => line.kind === "added");
    if (added && secret.kind && !hits.leaks.has(added))
      hits.leaks.set(added, { ...secret, tag: tagOf(text.slice(secret.start, secret.end)) });
  }
}

async function* inTurns(files: FileDiff[]): AsyncGenerator<FileDiff> {
  let characters = 0;
  for (const file of files) {
    yield file;
    for (const { lines } of file.hunks) for (const line of lines) characters += line.text.length;
    if (characters < CHARACTERS_PER_TURN) continue;
    characters = 0;
    await setImmediate();
  }
}

/** Masked secrets all look alike. Sixteen bits tell one from the next, and are far too few to recover it. */
function tagOf(value: string): string {
  return createHash("sha256").update(value).digest("hex").slice(0, 4);
}

function leakFinding(path: string, line: DiffLine, { kind, ruleId, tag }: Leak): Finding {
  return createFinding({
    path,
    line: line.newLine ?? 1,
    quote: line.text,
    severity: "critical",
    category: "security",
    title: `Secret in the code: ${kind}`,
    message: `Anyone who can read the repository can use this secret (tag ${tag}), and it stays in the history after the line is deleted. Revoke it, and load its replacement from the environment or a secret store.`,
    source: "secret",
    tool: ["assignment", "privatekey"].includes(ruleId) ? null : "secretlint",
    ruleId: `secret/${ruleId}`,
    blocking: true,
  });
}
