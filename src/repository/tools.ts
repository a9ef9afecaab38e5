import { z } from "zod";
import type { Tool } from "../models/model.ts";
import { decodeSource } from "../text/decode.ts";
import { counted, oneLine, shorten } from "../text/phrases.ts";
import { isoDay } from "../time.ts";
import { checkScope, isWithin } from "./paths.ts";
import {
  type CommitSummary,
  RepositoryError,
  type Revisions,
  type Snapshot,
  whenRefused,
} from "./snapshot.ts";
import { defineTool } from "./tool-arguments.ts";

export const TOOL_LIMITS = {
  fileBytes: 2 * 2 ** 20,
  outputLength: 16_000,
  lineLength: 400,
  lines: 300,
  matches: 40,
  entries: 200,
  commits: 15,
  blamedLines: 80,
} as const;

/** Masks secrets and keeps the number of lines. `path` is null for text that is not a file. */
type Clean = (text: string, path: string | null) => Promise<string>;

const lineNumber = z.number().int().nullable();
const range = { path: z.string(), startLine: lineNumber, endLine: lineNumber };
const revision = z.enum(["head", "base"]).nullable();

/** What a model may do with the repository. Every line of a file that it sees was cleaned as part of the whole file. */
export function repositoryTools(revisions: Revisions, clean: Clean): Tool[] {
  const { head } = revisions;
  const cleanOutput = (text: string): Promise<string> => clean(text, null);
  return [
    defineTool(
      "read_file",
      `Read a file's numbered lines, up to ${TOOL_LIMITS.lines} a call. revision: head (default) is after the change, base before it.`,
      z.object({ ...range, revision }),
      async (input) => {
        const lines = await cleanLines(revisions[input.revision ?? "head"], input.path, clean);
        return lines.length === 0 ? "(The file is empty.)" : readRange(lines, input);
      },
    ),
    defineTool(
      "search",
      "Find lines that contain exact text (case-sensitive, no regex). path: a folder or file, null for all.",
      z.object({ text: z.string(), path: z.string().nullable(), revision }),
      (input) => search(revisions[input.revision ?? "head"], input.text, input.path, clean),
    ),
    defineTool(
      "list_files",
      "List the files below a folder at head. path: null for the root.",
      z.object({ path: z.string().nullable() }),
      async ({ path }) => cleanOutput(listFolder(await head.listFiles(), checkScope(path ?? ""))),
    ),
    defineTool(
      "log",
      "List the latest commits that changed a file.",
      z.object({ path: z.string() }),
      async ({ path }) => {
        const commits = await head.log(path, TOOL_LIMITS.commits + 1);
        if (commits.length === 0) return "No commit changed this path.";
        return withinLimits(
          await describeCommits(commits, clean),
          TOOL_LIMITS.commits,
          () => "Older commits are left out.",
        );
      },
    ),
    defineTool(
      "blame",
      "Show the commit that last changed each line of a range at head.",
      z.object(range),
      (input) => blame(head, input, clean),
    ),
  ];
}

type LineRange = z.output<z.ZodObject<typeof range>>;

async function cleanLines(snapshot: Snapshot, path: string, clean: Clean): Promise<string[]> {
  const bytes = await snapshot.readFile(path, TOOL_LIMITS.fileBytes);
  if (!bytes)
    throw new RepositoryError(`There is no file ${shorten(path, 200)}. Find it with list_files or search.`);
  const text = decodeSource(bytes);
  if (text.includes("\0")) throw new RepositoryError(`${path} is a binary file.`);
  return text === "" ? [] : (await clean(text, path)).replace(/\n$/, "").split("\n");
}

function boundsOf({ startLine, endLine }: LineRange, lineCount: number): [number, number] {
  const first = Math.max(1, startLine ?? 1);
  const last = Math.min(lineCount, endLine !== null && endLine > 0 ? endLine : lineCount);
  if (first > lineCount) throw new RepositoryError(`The file has only ${counted(lineCount, "line")}.`);
  if (last < first) throw new RepositoryError("endLine must not be before startLine.");
  return [first, last];
}

function readRange(lines: string[], input: LineRange): string {
  const [first, last] = boundsOf(input, lines.length);
  const wanted = lines.slice(first - 1, Math.min(last, first + TOOL_LIMITS.lines));
  const rows = wanted.map((text, index) => `${first + index}: ${shorten(text, TOOL_LIMITS.lineLength)}`);
  return withinLimits(
    rows,
    TOOL_LIMITS.lines,
    (shown) => `Continue at line ${first + shown} of ${lines.length}.`,
  );
}

async function search(snapshot: Snapshot, text: string, path: string | null, clean: Clean): Promise<string> {
  if (!text.trim()) throw new RepositoryError("Give the text to search for.");
  const matches = await snapshot.search([text], { path: path ?? "", maxMatches: TOOL_LIMITS.matches + 1 });
  const rowsByFile = [...Map.groupBy(matches, (match) => match.path)].map(async ([file, found]) => {
    const lines = await cleanLines(snapshot, file, clean).catch(whenRefused(null));
    const name = await clean(file, null);
    if (!lines) return [`${name}: (matches, but is too large or not text)`];
    // Listing a match inside a mask would let a secret be guessed piece by piece.
    return found.flatMap(({ line }) => {
      const content = lines[line - 1]?.trimStart() ?? "";
      const at = content.indexOf(text.trimStart());
      const excerpt = at > TOOL_LIMITS.lineLength / 2 ? `…${content.slice(at - 80).toWellFormed()}` : content;
      return at < 0 ? [] : [`${name}:${line}: ${shorten(excerpt, TOOL_LIMITS.lineLength)}`];
    });
  });
  const rows = (await Promise.all(rowsByFile)).flat();
  const shown = matches.length > TOOL_LIMITS.matches ? rows.length - 1 : rows.length;
  return rows.length === 0
    ? "No matches."
    : withinLimits(rows, shown, () => "There are more matches. Narrow the text or path.");
}

function listFolder(files: string[], folder: string): string {
  const below = files.filter((file) => isWithin(file, folder));
  if (below.length === 0) throw new RepositoryError(`There is no folder ${shorten(folder, 200)}.`);
  const childOf = (file: string): string => file.slice(0, file.indexOf("/", folder.length + 1) + 1) || file;
  const children = [...Map.groupBy(below, childOf)].map(([child, inside]) =>
    child.endsWith("/") ? `${child} (${counted(inside.length, "file")})` : child,
  );
  const rows = below.length <= TOOL_LIMITS.entries ? below : children;
  return withinLimits(rows, TOOL_LIMITS.entries, (shown) => `${rows.length - shown} more are left out.`);
}

async function blame(snapshot: Snapshot, input: LineRange, clean: Clean): Promise<string> {
  const lines = await cleanLines(snapshot, input.path, clean);
  const [first, last] = boundsOf(input, lines.length);
  const blamed = await snapshot.blame(input.path, first, Math.min(last, first + TOOL_LIMITS.blamedLines));
  const commits = await describeCommits(blamed, clean);
  const rows = blamed.map(({ sha, line }, index) => {
    const heading = sha === blamed[index - 1]?.sha ? "" : `${commits[index]}\n`;
    return `${heading}  ${line}: ${shorten(lines[line - 1] ?? "", TOOL_LIMITS.lineLength)}`;
  });
  return withinLimits(rows, TOOL_LIMITS.blamedLines, (shown) => `Continue at line ${first + shown}.`);
}

async function describeCommits(commits: CommitSummary[], clean: Clean): Promise<string[]> {
  const rows = commits.map(({ sha, date, author, subject, endsHistory }) => {
    if (/^0+$/.test(sha)) return "Not committed yet";
    const day = isoDay(date);
    if (endsHistory) return `${sha.slice(0, 8)} ${day} or earlier (older history was not fetched)`;
    return oneLine(`${sha.slice(0, 8)} ${day} ${author}: ${subject}`);
  });
  return (await clean(rows.join("\n"), null)).split("\n").map((row) => shorten(row, TOOL_LIMITS.lineLength));
}

/** As many rows as the limits allow, and a last line that says so where some are cut. */
function withinLimits(rows: string[], maxRows: number, whatNext: (shown: number) => string): string {
  let length = 0;
  const shown = rows.slice(0, maxRows).filter((row) => {
    length += row.length + 1;
    return length <= TOOL_LIMITS.outputLength;
  });
  return [...shown, ...(shown.length < rows.length ? [`(Cut short. ${whatNext(shown.length)})`] : [])].join(
    "\n",
  );
}
