import type { Decision } from "../../decisions/decision.ts";
import { readReply } from "../../decisions/reply.ts";
import { isSameAuthor } from "../../github/authors.ts";
import { isOwnPost } from "../../github/own-posts.ts";
import { hasWritePermission } from "../../github/permissions.ts";
import { getPull } from "../../github/pulls.ts";
import { addReaction } from "../../github/reactions.ts";
import type { Thread } from "../../github/threads.ts";
import { maskSecrets } from "../../rules/evidence/secrets.ts";
import { saveDecision } from "../../store/decisions.ts";
import { findingsOfPull, type StoredFinding, updateFinding } from "../../store/findings.ts";
import { isoDay } from "../../time.ts";
import { closeThread, ownThreads } from "../publish/threads.ts";
import type { PullContext } from "../pull-context.ts";

const WORDING = {
  accepted: "Accepted",
  false_positive: "Marked a false positive",
  wontfix: "Marked won’t fix",
} as const;

type Reply = Thread["comments"][number];

/** Acts on every reply in our threads that has not been acted on, and gives the decisions that it logged. */
export async function decideFromReplies(context: PullContext): Promise<Decision[]> {
  const threads = await ownThreads(context);
  const logged: Decision[] = [];
  for (const stored of await findingsOfPull(context.db, context.key)) {
    const thread = threads.get(stored.findingId);
    const replies = thread?.comments.slice(1).filter(({ id }) => id > stored.lastReplyId) ?? [];
    for (const reply of replies) {
      const decision = thread && (await actOn(context, reply, thread, stored));
      if (decision) logged.push(decision);
    }
  }
  return logged;
}

async function actOn(
  context: PullContext,
  reply: Reply,
  thread: Thread,
  stored: StoredFinding,
): Promise<Decision | null> {
  const { db, api, ref } = context;
  const decision = await logReply(context, reply, stored);
  if (decision === "none") return null;
  if (decision === "not permitted") {
    if (stored.thread !== "open" || !isSameAuthor(reply.author, (await getPull(api, ref)).author))
      return null;
  }
  const logged = decision === "not permitted" ? null : decision;

  await addReaction(api, ref, { kind: "review", id: reply.id }, "+1");
  await closeThread(context, thread, logged ? noteOf(logged) : outsiderNote(reply.author.login));
  // Last, so that a failure above is made good by the next attempt.
  await updateFinding(db, stored.id, { lastReplyId: reply.id, thread: "replied" });
  stored.thread = "replied";
  return logged;
}

/** Logs the decision that a reply holds, and changes nothing on GitHub. */
export async function logReply(
  { db, api, ref, key }: PullContext,
  reply: Reply,
  stored: StoredFinding,
): Promise<Decision | "none" | "not permitted"> {
  if (reply.author.isBot || isOwnPost(api, reply)) return "none";
  const meaning = readReply(await maskSecrets(reply.body), new Date(reply.createdAt));
  if (!meaning) return "none";
  if (!(await hasWritePermission(api, ref, reply.author.login))) return "not permitted";
  return saveDecision(db, {
    ...key,
    ...meaning,
    finding: stored.finding,
    path: stored.path,
    decidedBy: reply.author.login,
    decidedAt: new Date(reply.createdAt).toISOString(),
    url: reply.url,
    codeChanged: stored.state === "fixed",
  });
}

function noteOf({ type, decidedBy, expiresAt }: Decision): string {
  const until = expiresAt ? ` until ${isoDay(expiresAt)}` : "";
  return `${WORDING[type]} by ${decidedBy}. Tribunal will not raise it again${until}.`;
}

function outsiderNote(login: string): string {
  return `Closed by ${login}. The finding counts until it is fixed, or someone with write permission decides on it.`;
}
