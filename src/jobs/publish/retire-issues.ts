import { listComments } from "../../github/comments.ts";
import { onStatus } from "../../github/errors.ts";
import { closeIssue, getIssue } from "../../github/issues.ts";
import { noteAbout, tellOnce } from "../../github/own-posts.ts";
import { findingsOfPull, issueUse, type StoredFinding, updateFinding } from "../../store/findings.ts";
import type { PullContext } from "../pull-context.ts";

const RETIREMENTS = {
  fixed: { reason: "completed", text: "The finding is gone from" },
  dismissed: { reason: "not_planned", text: "The finding was dismissed in" },
  abandoned: { reason: "not_planned", text: "The code was never merged: see" },
} as const;

/** Closes the issues filed for this pull request's findings, unless another pull request relies on them. */
export async function retireIssues(
  { db, api, ref, key }: PullContext,
  why: (finding: StoredFinding) => keyof typeof RETIREMENTS | null,
): Promise<void> {
  for (const row of await findingsOfPull(db, key)) {
    const cause = row.issueState === "filed" && why(row);
    if (!cause || row.issueNumber === null || (await issueUse(db, key)).linkedElsewhere.has(row.issueNumber))
      continue;
    const { reason, text } = RETIREMENTS[cause];
    const issue = await getIssue(api, ref, row.issueNumber);
    const topic = `closed:${row.findingId}`;
    const issueRef = { ...ref, number: row.issueNumber };
    if (issue?.state === "open") {
      // A locked issue or a withdrawn permission must not hold up this review and every later one.
      await tellOnce(api, issueRef, topic, `${text} #${key.pullNumber}.`).catch(
        onStatus([403, 404, 410], null),
      );
      await closeIssue(api, ref, issue.number, reason);
    }
    // Our note tells our own closing, before a crash, from a person's, which has to stay final.
    const byUs = issue?.state !== "closed" || noteAbout(api, await listComments(api, issueRef), topic);
    await updateFinding(db, row.id, { issueState: byUs ? "closed" : "linked" });
  }
}
