import { byImportance } from "../findings/finding.ts";
import type { Candidate } from "./candidate.ts";
import { awaitsVerifier } from "./narrow.ts";
import type { Selection } from "./plan/select.ts";
import type { Workspace } from "./workspace.ts";

/** Findings that were only counted take the places that fixes and decisions have freed. A rebase frees none. */
export function fillFreedPlaces(
  candidates: Candidate[],
  { toRead }: Selection,
  workspace: Workspace,
): Candidate[] {
  const isWaiting = ({ continues }: Candidate): boolean => continues?.placement === "overflow";
  const comments = candidates.filter(({ finding }) => finding.severity !== "low");
  const taken = comments.filter((one) => !isWaiting(one)).length;
  const free = toRead.length === 0 ? 0 : Math.max(0, workspace.request.config.settings.maxComments - taken);
  const waiting = comments.filter(isWaiting).sort((a, b) => byImportance(a.finding, b.finding));
  const admitted = new Set(waiting.slice(0, free));

  return candidates.map((one) => {
    if (!admitted.has(one)) return isWaiting(one) ? { ...one, needsVerifier: false } : one;
    return { ...one, continues: null, needsVerifier: awaitsVerifier(one.finding, workspace) };
  });
}
