import type { FastifyReply, FastifyRequest } from "fastify";
import type { VNode } from "preact";
import { useId } from "preact/hooks";
import { Notice } from "../pages/components.tsx";
import { localPath, readInput } from "./input.ts";
import { csrfToken } from "./session.ts";

/** In the audit trail. Everyone signs in with the same token, so there is no name to record. */
export const ACTOR = "dashboard";

const OUTCOME_COOKIE = "tribunal_outcome";
const OUTCOMES = {
  decisionRemoved: "The decision was removed. Its finding can be reported again.",
  conventionRemoved: "The convention was removed.",
  demotionUndone: "The demotion was undone. The rule has the mode in its file again.",
  jobRetried: "It is back in the queue.",
  unchanged: "Nothing was changed: that was already done, or it is no longer there.",
};
type Outcome = keyof typeof OUTCOMES;

interface ActionProps {
  request: FastifyRequest;
  /** Where the form posts to. */
  to: string;
  label: string;
  /** What it acts on, for those who hear the button without its row. */
  subject?: string;
  /** Asked first, for what cannot be taken back. */
  confirm?: string;
}

/** A button that changes something, and then returns to this page. */
export function Action({ request, to, label, subject, confirm }: ActionProps): VNode {
  const question = useId();
  const name = subject && `${label}: ${subject}`;
  return (
    <form method="post" action={to}>
      <input type="hidden" name="csrf" value={csrfToken(request)} />
      <input type="hidden" name="back" value={request.url} />
      <button
        class="small"
        type={confirm ? "button" : "submit"}
        popovertarget={confirm && question}
        aria-label={name}
      >
        {label}
      </button>
      {confirm && (
        <div class="card" id={question} popover="auto" role="alertdialog" aria-label={name}>
          <div class="stack">
            <strong>{subject}</strong>
            <p>{confirm}</p>
            <div class="row">
              <button class="primary" type="submit">
                Yes, {label.toLowerCase()}
              </button>
              <button type="button" popovertarget={question} popovertargetaction="hide" autofocus>
                Cancel
              </button>
            </div>
          </div>
        </div>
      )}
    </form>
  );
}

/** Answers an `Action` by going back to its page, which tells the outcome once. */
export function finishAction(reply: FastifyReply, outcome: Outcome): FastifyReply {
  const { back } = readInput({ back: localPath }, reply.request.body);
  return reply
    .setCookie(OUTCOME_COOKIE, outcome, { path: "/", httpOnly: true, maxAge: 60 })
    .redirect(back, 303);
}

export function takeOutcome(reply: FastifyReply): VNode | null {
  const found = Object.entries(OUTCOMES).find(([name]) => name === reply.request.cookies[OUTCOME_COOKIE]);
  if (!found) return null;
  reply.clearCookie(OUTCOME_COOKIE, { path: "/" });
  return <Notice tone={found[0] === "unchanged" ? "warn" : "good"}>{found[1]}</Notice>;
}
