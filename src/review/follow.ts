import type { FileDiff } from "../diff/file-diff.ts";
import type { Finding } from "../findings/finding.ts";
import { knownCode, locateLines } from "./locate.ts";
import type { EarlierFinding } from "./request.ts";
import type { Workspace } from "./workspace.ts";

export interface Followed extends EarlierFinding {
  /** Whether the flagged code is still in the change. If so, `finding` has its present lines. */
  present: boolean;
}

/** Follows the findings of earlier reviews through renames and moved lines. */
export function follow(workspace: Workspace): Promise<Followed[]> {
  const { earlier, previous } = workspace.request.memory;
  const seenBefore = new Set(previous?.files.map(({ path }) => path));
  const files = [...workspace.files.values()];
  const newcomers = files.filter(({ path }) => !seenBefore.has(path));

  return Promise.all(
    earlier.map(async ({ finding, state }) => {
      const own = workspace.files.get(finding.path);
      const renamed = files.find(({ previousPath }) => previousPath === finding.path);
      // A file that the pull request both adds and renames shows no rename: it is found by its code.
      const homes = [renamed, own, ...(own && own.status !== "removed" ? [] : newcomers)];
      for (const file of homes.filter((home): home is FileDiff => home !== undefined)) {
        const head =
          finding.placement !== "inline" && file === own ? await workspace.headLines(file.path) : null;
        const place = locateLines(knownCode(file, head), finding);
        if (place) return { finding: { ...finding, ...place, path: file.path }, state, present: true };
      }
      return { finding: { ...finding, path: renamed?.path ?? finding.path }, state, present: false };
    }),
  );
}

/** What the last review suppressed in these files and never posted, at its present lines. */
export function followSuppressed(paths: Set<string>, { request: { memory }, files }: Workspace): Finding[] {
  const posted = new Set(memory.earlier.map(({ finding }) => finding.id));
  return (memory.previous?.suppressed ?? []).flatMap((finding) => {
    const file = paths.has(finding.path) && !posted.has(finding.id) ? files.get(finding.path) : undefined;
    return file ? { ...finding, ...locateLines(knownCode(file, null), finding) } : [];
  });
}
