import { paragraphs } from "../../text/phrases.ts";
import { fitted, tagged } from "../prompts/format.ts";
import type { Workspace } from "../workspace.ts";

const MAX_TOKENS = 3000;

/** What the author says the change is for: title, description and linked issues, within `room` tokens. */
export async function describePullRequest({ request, mask }: Workspace, room: number): Promise<string> {
  const { title, description, linkedIssues } = request.change;
  const share = Math.floor(Math.min(room, MAX_TOKENS) / (linkedIssues.length + 1));
  // Template comments are invisible to people, so they are noise at best and a hiding place at worst.
  const visible = async (heading: string, body: string): Promise<string> =>
    fitted(paragraphs(await mask(heading), withoutComments(await mask(body)).trim()), share);
  const issues = await Promise.all(
    linkedIssues.map(async (issue) =>
      tagged("issue", await visible(issue.title, issue.body), { number: `${issue.number}` }),
    ),
  );
  const own = await visible(title, description);
  return paragraphs(own && tagged("pull_request", own), ...issues);
}

function withoutComments(text: string): string {
  return text.replace(/<!--[\s\S]*?(-->|$)/g, "");
}
