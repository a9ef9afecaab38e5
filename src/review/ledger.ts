import type { Finding } from "../findings/finding.ts";
import type { Result } from "./result.ts";

/** What the stages set aside on the way, so that nothing leaves a review without a trace. */
export type Ledger = Pick<
  Result,
  "dropped" | "suppressed" | "silenced" | "observed" | "fixed" | "gaps" | "notices" | "steps"
> & { callsBegun: number };

export function createLedger(): Ledger {
  return {
    dropped: [],
    suppressed: [],
    silenced: [],
    observed: [],
    fixed: [],
    gaps: [],
    notices: [],
    steps: [],
    callsBegun: 0,
  };
}

/** Keeps the findings that `objection` has nothing against, and records the reason for the others. */
export function sift<Kept extends Finding>(
  findings: Kept[],
  ledger: Ledger,
  objection: (finding: Kept) => string | null,
): Kept[] {
  return findings.filter((finding) => {
    const reason = objection(finding);
    if (reason !== null) ledger.dropped.push({ ...finding, reason });
    return reason === null;
  });
}
