import { canCarryComment } from "../diff/file-diff.ts";
import { byImportance } from "../findings/finding.ts";
import type { Candidate } from "./candidate.ts";
import type { ReportedFinding } from "./result.ts";
import type { Workspace } from "./workspace.ts";

const MAX_NITS = 20;

/** Decides where each finding is told, most important first. Nits never open a thread, which could hold up a merge. */
export function place(candidates: Candidate[], { request, files }: Workspace): ReportedFinding[] {
  const { maxComments, output, subsystems } = request.config.settings;
  const room = { comments: maxComments, nits: MAX_NITS };

  return candidates
    .toSorted((a, b) => byImportance(a.finding, b.finding))
    .map(({ finding, continues, needsVerifier }) => {
      if (continues) return { ...finding, placement: continues.placement, carried: true };

      const kind = finding.severity === "low" ? "nits" : "comments";
      const unchecked = needsVerifier && subsystems.verifier;
      if (unchecked || room[kind]-- <= 0) return { ...finding, placement: "overflow", carried: false };
      const file = files.get(finding.path);
      const inline =
        kind === "comments" && !output.summaryOnly && file !== undefined && canCarryComment(file, finding);
      return { ...finding, placement: inline ? "inline" : "summary", carried: false };
    });
}
