import type { Finding } from "../../findings/finding.ts";
import { isOwnPost, noteAbout } from "../../github/own-posts.ts";
import { readFindingId } from "../../github/render/inline-comment.ts";
import { withoutMarkers } from "../../github/render/marker.ts";
import type { ReviewComment } from "../../github/review-comments.ts";
import { answerQuestion, type Conversation } from "../../review/assist/answer.ts";
import type { Memory } from "../../review/request.ts";
import { sanitizeLine, sanitizeMarkdown } from "../../text/markdown.ts";
import type { PullContext } from "../pull-context.ts";
import { readSuggestion } from "./suggestion-comment.ts";
import type { Task } from "./task.ts";
import { ownThreadOf, replyOnce } from "./thread.ts";

/** Ends a loop with anything that replies under a person's account. */
export const MAX_ANSWERS_PER_THREAD = 5;

export async function openQuestion(context: PullContext, commentId: number): Promise<Task | null> {
  const { api } = context;
  const topic = `question:${commentId}`;
  const thread = await ownThreadOf(context, commentId);
  const question = thread?.replies.find(({ id }) => id === commentId);
  if (!thread || !question || noteAbout(api, thread.replies, topic)) return null;
  const { first, replies } = thread;
  if (replies.filter((reply) => isOwnPost(api, reply)).length >= MAX_ANSWERS_PER_THREAD) {
    const text = `Tribunal replies at most ${MAX_ANSWERS_PER_THREAD} times in a thread, so it leaves this one to people.`;
    await replyOnce(context, thread, `full:${first.id}`, text);
    return null;
  }

  const remark = (reply: ReviewComment): Conversation["question"] => ({
    by: isOwnPost(api, reply) ? "you" : `@${reply.author.login}`,
    text: withoutMarkers(reply.body),
  });
  const tell = (text: string): Promise<ReviewComment> => replyOnce(context, thread, topic, text);
  return {
    tell,
    async run(request) {
      if (request.config.forPath(first.path).ignored) return "The configuration ignores this file.";
      const outcome = await answerQuestion(request, {
        path: first.path,
        line: first.line,
        comment: withoutMarkers(first.body),
        finding: findingBehind(first, request.memory),
        replies: replies.filter((reply) => reply.id < commentId || isOwnPost(api, reply)).map(remark),
        question: remark(question),
      });
      if ("error" in outcome) return sanitizeLine(outcome.error);
      if (outcome.answer === null) return null;
      const answer = sanitizeMarkdown(outcome.answer);
      if (answer === "") return "The model’s answer was empty.";
      await tell(answer);
      return null;
    },
  };
}

function findingBehind({ body }: ReviewComment, { earlier }: Memory): Finding | null {
  const id = readFindingId(body);
  return earlier.find(({ finding }) => finding.id === id)?.finding ?? readSuggestion(body);
}
