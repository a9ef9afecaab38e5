import { ask } from "./ask.ts";
import { describeInReview } from "./assist/describe.ts";
import { inAuthorsWords } from "./assist/description.ts";
import { check } from "./check.ts";
import { conclude } from "./conclude.ts";
import { ground } from "./ground.ts";
import { lead } from "./lead.ts";
import { merge } from "./merge.ts";
import { narrow, ruleOf } from "./narrow.ts";
import { plan } from "./plan/plan.ts";
import { select } from "./plan/select.ts";
import { recall } from "./recall.ts";
import type { ReviewRequest } from "./request.ts";
import type { Result } from "./result.ts";
import { verify } from "./verify.ts";
import { openWorkspace } from "./workspace.ts";

/** The one way a change is reviewed: by the service, the command line, the Action and the evaluation. */
export async function review(request: ReviewRequest): Promise<Result> {
  const workspace = await openWorkspace(inAuthorsWords(request));
  const selection = await select(workspace);

  const evidence = await check(selection, workspace);
  const hits = await narrow(evidence.findings, workspace);
  const facts = hits.filter((hit) => !ruleOf(hit, workspace)?.verify);

  const assignments = await plan(selection, facts, workspace);
  const [claims, sections] = await Promise.all([
    ask(assignments, selection, workspace),
    describeInReview(selection, workspace),
  ]);
  const opinions = await narrow(await ground(claims, workspace), workspace);

  const recalled = await recall(merge([...hits, ...opinions]), selection, evidence, workspace);
  const verified = await verify(recalled, workspace);
  const ruling = await lead(verified, selection, workspace);
  return conclude(ruling, sections, selection, evidence, workspace);
}
