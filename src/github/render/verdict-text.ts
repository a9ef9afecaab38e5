import { isBlocker } from "../../findings/finding.ts";
import type { Result, Verdict } from "../../review/result.ts";
import { counted, shortSha } from "../../text/phrases.ts";

const VERDICT_NAMES: Record<Verdict, string> = {
  approve: "No blockers found",
  request_changes: "Changes requested",
  block: "Blocked",
  incomplete: "Review incomplete",
  skipped: "Nothing to review",
};

/** "Changes requested: 1 blocker, 2 other findings". Plain text. */
export function verdictLine({ verdict, findings }: Result): string {
  const blockers = findings.filter(isBlocker).length;
  const others = findings.length - blockers;
  const counts = [
    blockers > 0 && counted(blockers, "blocker"),
    others > 0 && counted(others, blockers > 0 || verdict === "approve" ? "other finding" : "finding"),
  ].filter(Boolean);
  return counts.length ? `${VERDICT_NAMES[verdict]}: ${counts.join(", ")}` : VERDICT_NAMES[verdict];
}

/** "5 of 6 specialists succeeded (failed: security)", or null where none failed. Plain text. */
export function failedSpecialistsLine({ specialists }: Result): string | null {
  // One without a model was never asked, and another gap says why.
  const asked = Object.entries(specialists).filter(
    ([, { model, outcome }]) => outcome !== "gated" && model !== null,
  );
  const failed = asked.filter(([, { outcome }]) => outcome === "skipped").map(([name]) => name);
  if (failed.length === 0) return null;
  return `${asked.length - failed.length} of ${counted(asked.length, "specialist")} succeeded (failed: ${failed.join(", ")}).`;
}

/** "Reviewed 3 of 4 files at 1a2b3c4". Plain text. */
export function coverageLine({ files, headSha, incremental }: Result): string {
  const reviewed = files.filter(({ status }) => status === "reviewed").length;
  const share = `${reviewed < files.length ? `${reviewed} of ` : ""}${counted(files.length, "file")}`;
  const commit = headSha ? ` at ${shortSha(headSha)}` : "";
  return `Reviewed ${share}${commit}${incremental ? ", reading again only what changed" : ""}`;
}
