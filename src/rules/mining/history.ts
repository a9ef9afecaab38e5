import type { Hunk } from "../../diff/file-diff.ts";
import { parseDiff } from "../../diff/parse-diff.ts";
import { PATCH_OPTIONS, streamGit } from "../../repository/git.ts";
import { HOUR_MS } from "../../time.ts";
import type { MinedCommit } from "./candidate.ts";
import type { LineEdit } from "./fragment.ts";
import { isFixMessage, MESSAGE_FILTER, revertedCommits } from "./messages.ts";
import { canHoldFix } from "./source-paths.ts";

export interface FixingCommit extends MinedCommit {
  edits: (LineEdit & { path: string })[];
}

export const MAX_EDIT_LINES = 6;
export const MAX_LINE_BYTES = 500;
const MAX_EDITS_PER_COMMIT = 40;
/** A longer patch to one file is a rewrite, and a longer message is a log. */
const MAX_SECTION_LINES = 600;
const CONTEXT_LINES = 6;

// A NUL can start no line of a message or a patch, so it marks both ends of the message.
const LOG = [
  ...["log", "--no-merges", "--topo-order", "--no-notes"],
  ...["--format=%x00%H %at %aE%n%B%n%x00", "-i", "-E", `--grep=${MESSAGE_FILTER}`],
  ...[...PATCH_OPTIONS, `--unified=${CONTEXT_LINES}`, "--no-renames", "HEAD", "--"],
];
// Git takes a file over the threshold for binary, and does not compare its lines. The rest caps its caches.
const LOG_OPTIONS = {
  timeoutMs: HOUR_MS,
  maxBytes: Infinity,
  config: {
    "core.bigFileThreshold": "1m",
    "core.deltaBaseCacheLimit": "32m",
    "core.packedGitLimit": "16m",
    "core.packedGitWindowSize": "1m",
  },
};

interface LogEntry {
  header: string;
  message: string[];
  edits: FixingCommit["edits"];
}

/** The fixing commits behind HEAD that were not reverted, newest first, from one git process. */
export async function* readFixingCommits(root: string, repository: string): AsyncGenerator<FixingCommit> {
  const reverted = new Set<string>();
  for await (const { header, message, edits } of logEntries(linesOf(streamGit(root, LOG, LOG_OPTIONS)))) {
    const [sha = "", seconds, ...address] = header.split(" ");
    const [subject = "", ...rest] = message;
    const body = rest.join("\n");
    // A revert that was itself reverted undoes nothing.
    if (reverted.has(sha)) continue;
    for (const undone of revertedCommits(body)) reverted.add(undone);
    if (!isFixMessage(subject, body)) continue;
    const date = new Date(Number(seconds) * 1000).toJSON() ?? "";
    const author = address.join(" ").toLowerCase();
    yield { repository, sha, author, date, subject, edits };
  }
}

async function* logEntries(batches: AsyncIterable<(string | null)[]>): AsyncGenerator<LogEntry> {
  let entry: LogEntry | null = null;
  let inMessage = false;
  let patch: string[] | null = null;
  const finishFile = (): void => {
    if (entry && patch)
      entry.edits.push(...editsIn(patch).slice(0, MAX_EDITS_PER_COMMIT - entry.edits.length));
    patch = null;
  };
  for await (const lines of batches) {
    for (const line of lines) {
      if (line === "\0") inMessage = false;
      else if (line?.startsWith("\0")) {
        finishFile();
        if (entry) yield entry;
        entry = { header: line.slice(1), message: [], edits: [] };
        inMessage = true;
      } else if (inMessage) {
        if (entry && entry.message.length < MAX_SECTION_LINES) entry.message.push(line ?? "");
      } else if (line?.startsWith("diff --git ")) {
        finishFile();
        patch = [line];
      } else if (line === null || (patch && patch.push(line) > MAX_SECTION_LINES)) patch = null;
    }
  }
  finishFile();
  if (entry) yield entry;
}

/** Each chunk's whole lines. One over the limit, as in minified code, is null and is never held in full. */
async function* linesOf(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<(string | null)[]> {
  let pending = Buffer.alloc(0);
  for await (const chunk of chunks) {
    const bytes = Buffer.concat([pending, chunk]);
    const lines: (string | null)[] = [];
    let start = 0;
    for (let end = bytes.indexOf(10); end >= 0; end = bytes.indexOf(10, start)) {
      lines.push(end - start > MAX_LINE_BYTES ? null : bytes.toString("utf8", start, end));
      start = end + 1;
    }
    pending = bytes.subarray(start, start + MAX_LINE_BYTES + 1);
    yield lines;
  }
}

function editsIn(patch: string[]): FixingCommit["edits"] {
  return parseDiff(`${patch.join("\n")}\n`).flatMap(({ path, status, hunks }) =>
    status === "modified" && canHoldFix(path)
      ? hunks.flatMap(smallEdits).map((edit) => ({ ...edit, path }))
      : [],
  );
}

function smallEdits({ lines }: Hunk): LineEdit[] {
  const marks = lines.map(({ kind }) => (kind === "context" ? " " : "*")).join("");
  const texts = (start: number, end: number, except: string): string[] =>
    lines.slice(Math.max(0, start), end).flatMap(({ kind, text }) => (kind === except ? [] : [text]));
  return [...marks.matchAll(/\*+/g)].flatMap(({ 0: run, index: start }) => {
    const end = start + run.length;
    const edit = {
      above: texts(start - CONTEXT_LINES, start, "removed"),
      removed: texts(start, end, "added"),
      added: texts(start, end, "removed"),
      below: texts(end, end + CONTEXT_LINES, "removed"),
    };
    return Math.max(edit.removed.length, edit.added.length) <= MAX_EDIT_LINES ? [edit] : [];
  });
}
