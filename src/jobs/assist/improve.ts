import { messageOf } from "../../errors.ts";
import { createOnce } from "../../github/create-once.ts";
import { noteAbout, tellOnce, withTopic } from "../../github/own-posts.ts";
import { findPosted } from "../../github/post-review.ts";
import type { Post } from "../../github/posts.ts";
import { getPull } from "../../github/pulls.ts";
import { listReviewComments } from "../../github/review-comments.ts";
import { createReview, type NewReview, reviewRefusal } from "../../github/reviews.ts";
import { type Improvements, improve } from "../../review/assist/improve.ts";
import { sanitizeLine } from "../../text/markdown.ts";
import { counted, paragraphs, shortSha } from "../../text/phrases.ts";
import type { PullContext } from "../pull-context.ts";
import { readSuggestion, renderSuggestion, suggestionsIn } from "./suggestion-comment.ts";
import type { Task } from "./task.ts";

const NONE = "Tribunal has no one-click suggestion to add to what is already on this pull request.";

export async function openImprove({ api, ref }: PullContext, commentId: number): Promise<Task | null> {
  const topic = `comment:${commentId}`;
  const find = (): Promise<Post | undefined> =>
    findPosted(api, ref, (post) => noteAbout(api, [post], topic) !== undefined);
  if (await find()) return null;
  const tell = (text: string): Promise<Post> => tellOnce(api, ref, topic, text);
  return {
    tell,
    async run(request, { headSha }) {
      const comments = await listReviewComments(api, ref);
      const suggested = comments
        .flatMap(({ author, body }) => (api.isUs(author) && readSuggestion(body)) || [])
        .map((finding) => ({ finding, state: "open" as const }));
      const memory = { ...request.memory, earlier: [...request.memory.earlier, ...suggested] };
      const found = await improve({ ...request, memory }, suggestionsIn(comments));

      if (found.suggestions.length === 0) {
        if (found.gaps.length > 0) return found.gaps.map(sanitizeLine).join(" ");
        await tell(NONE);
        return null;
      }
      if ((await getPull(api, ref)).headSha !== headSha)
        return "A newer commit was pushed meanwhile. Comment `/tribunal improve` to try again.";
      try {
        await createOnce({ find, create: () => createReview(api, ref, reviewOf(found, headSha, topic)) });
        return null;
      } catch (error) {
        // A review steps down to plain comments here, but a suggestion without its button is not what was asked for.
        if (reviewRefusal(error) === null) throw error;
        return sanitizeLine(messageOf(error));
      }
    },
  };
}

function reviewOf({ suggestions, gaps }: Improvements, headSha: string, topic: string): NewReview {
  const text = paragraphs(
    `Tribunal has ${counted(suggestions.length, "suggestion")} for ${shortSha(headSha)}. Suggestions are optional, and leave the verdict as it is.`,
    gaps.length > 0 && `There may be more. ${gaps.map(sanitizeLine).join(" ")}`,
  );
  return {
    headSha,
    event: "COMMENT",
    body: withTopic(text, topic),
    comments: suggestions.map((one) => ({ ...one, body: renderSuggestion(one) })),
  };
}
