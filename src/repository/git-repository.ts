import { MAX_DIFF_BYTES } from "../diff/parse-diff.ts";
import { BlobReader } from "./blob-reader.ts";
import { commitSnapshot } from "./commit-snapshot.ts";
import { gitText, PATCH_OPTIONS, runGit } from "./git.ts";
import { type Commit, readLog } from "./history.ts";
import { checkPath, checkRevision } from "./paths.ts";
import type { Snapshot } from "./snapshot.ts";

/** Read-only access to the commits of a repository. It remembers what it read, so make one for each task. */
export class GitRepository {
  /** A bare repository, or the root of a working tree. */
  readonly dir: string;
  readonly #blobs: BlobReader;
  readonly #snapshots = new Map<string, Snapshot>();

  constructor(dir: string) {
    this.dir = dir;
    this.#blobs = new BlobReader(dir);
  }

  snapshot(sha: string): Snapshot {
    const snapshot = this.#snapshots.get(sha) ?? commitSnapshot(this.dir, checkRevision(sha), this.#blobs);
    this.#snapshots.set(sha, snapshot);
    return snapshot;
  }

  /** The commit that a branch, tag or id names, or null where the repository has none. */
  async resolve(ref: string): Promise<string | null> {
    const args = ["rev-parse", "--verify", "--quiet", `${checkRevision(ref)}^{commit}`];
    const sha = await gitText(this.dir, args, { answers: [1] });
    return /^[0-9a-f]+$/.test(sha) ? sha : null;
  }

  /** Null where the two have no common ancestor in the history that is here. */
  async mergeBase(a: string, b: string): Promise<string | null> {
    const args = ["merge-base", checkRevision(a), checkRevision(b)];
    return (await gitText(this.dir, args, { answers: [1] })) || null;
  }

  /** The patch between two commits. To see a rename among `paths`, name both of its paths. */
  async diff(base: string, head: string, paths?: string[]): Promise<Uint8Array> {
    if (paths?.length === 0) return new Uint8Array();
    // The prefix lets a changed file's name begin with a dash.
    const only = (paths ?? []).map((path) => checkPath(path.startsWith("-") ? `./${path}` : path));
    const args = [
      "diff-tree",
      "-r",
      ...PATCH_OPTIONS,
      checkRevision(base),
      checkRevision(head),
      "--",
      ...only,
    ];
    return runGit(this.dir, args, { maxBytes: MAX_DIFF_BYTES });
  }

  /** Newest first. `ref` may be a range such as `main..HEAD`. */
  commits(ref: string, limit: number): Promise<Commit[]> {
    return readLog(this.dir, ref, limit);
  }
}
