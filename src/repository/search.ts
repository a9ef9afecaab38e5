import { decodeSource } from "../text/decode.ts";
import { streamGit } from "./git.ts";
import { checkScope } from "./paths.ts";
import { RepositoryError, type SearchMatch, type SearchOptions } from "./snapshot.ts";

const SEARCH_TIMEOUT_MS = 10_000;
const MAX_SEARCH_BYTES = 16 * 2 ** 20;

/** Searches a commit, or with a null `sha` the working tree without its ignored files. */
export async function searchFiles(
  dir: string,
  sha: string | null,
  texts: string[],
  { path, wholeWord, maxMatches }: SearchOptions,
): Promise<SearchMatch[]> {
  const scope = checkScope(path);
  const wanted = texts.filter(Boolean);
  if (wanted.some((text) => /[\0\n]/.test(text)))
    throw new RepositoryError("Search for text within one line.");
  if (wanted.length === 0 || maxMatches < 1) return [];

  const args = [
    ...["grep", "--fixed-strings", "-I", "--null", "--line-number", "--full-name", "-f", "-"],
    ...["--no-color", "--no-column", "--no-textconv", "--no-recurse-submodules"],
    ...(wholeWord ? ["--word-regexp"] : []),
    ...[sha ?? "--untracked", "--", scope || "."],
  ];
  const limits = { timeoutMs: SEARCH_TIMEOUT_MS, maxBytes: MAX_SEARCH_BYTES };
  const matches: SearchMatch[] = [];
  let rest = Buffer.alloc(0);
  for await (const chunk of streamGit(dir, args, { input: wanted.join("\n"), answers: [1], ...limits })) {
    rest = Buffer.concat([rest, chunk]);
    for (let record = firstRecord(rest); record; record = firstRecord(rest)) {
      matches.push({ ...record.match, path: record.match.path.slice(sha ? sha.length + 1 : 0) });
      if (matches.length >= maxMatches) return matches;
      rest = rest.subarray(record.length);
    }
  }
  return matches;
}

// A record is `path NUL line NUL text LF`, and the path may hold a line feed itself.
function firstRecord(bytes: Buffer): { match: SearchMatch; length: number } | null {
  const pathEnd = bytes.indexOf(0);
  const numberEnd = pathEnd < 0 ? -1 : bytes.indexOf(0, pathEnd + 1);
  const end = numberEnd < 0 ? -1 : bytes.indexOf("\n", numberEnd);
  if (end < 0) return null;
  const match = {
    path: bytes.toString("utf8", 0, pathEnd),
    line: Number(bytes.toString("latin1", pathEnd + 1, numberEnd)),
    text: decodeSource(bytes.subarray(numberEnd + 1, end)).replace(/\r$/, ""),
  };
  return { match, length: end + 1 };
}
