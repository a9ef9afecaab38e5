/** A request that the repository refuses or cannot serve. The message is fit to show to a model or a user. */
export class RepositoryError extends Error {
  override readonly name: string = "RepositoryError";
}

export interface SearchMatch {
  path: string;
  line: number;
  text: string;
}

export interface SearchOptions {
  /** Only below this folder, or in this file. */
  path?: string;
  wholeWord?: boolean;
  maxMatches: number;
}

export interface CommitSummary {
  sha: string;
  author: string;
  date: string;
  subject: string;
  /** The oldest commit of a shallow history: what seems to be its work may be older. */
  endsHistory?: true;
}

/** Read-only access to one commit, or to a working tree without its ignored files. Paths use `/`. */
export interface Snapshot {
  /** Every file's path, sorted. */
  listFiles(): Promise<string[]>;
  /** Null where there is no such file. Throws a `RepositoryError` for a refused path or a file over `maxBytes`. */
  readFile(path: string, maxBytes: number): Promise<Uint8Array | null>;
  /** Lines that hold any of the fixed strings. */
  search(texts: string[], options: SearchOptions): Promise<SearchMatch[]>;
  log(path: string, maxCommits: number): Promise<CommitSummary[]>;
  blame(path: string, startLine: number, endLine: number): Promise<(CommitSummary & { line: number })[]>;
}

/** The two ends of a change. `base` is the merge base, which numbers the diff's deleted lines. */
export interface Revisions {
  head: Snapshot;
  base: Snapshot;
}

/** A `catch` handler for optional reads: the repository's refusal gives `fallback`, and any other error stands. */
export function whenRefused<Fallback>(fallback: Fallback): (error: unknown) => Fallback {
  return (error) => {
    if (error instanceof RepositoryError) return fallback;
    throw error;
  };
}
