import { listComments, updateComment } from "../../github/comments.ts";
import { noteAbout, tellOnce, withTopic } from "../../github/own-posts.ts";
import { renderConfigProblems } from "../../github/render/config-problems.ts";
import { lastPublished } from "../../store/reviews.ts";
import type { Problem } from "../../text/problem.ts";
import type { PullContext } from "../pull-context.ts";
import { publicationOf } from "./publication.ts";

const TOPIC = "configuration";

/** Keeps one comment about the config's problems, and says so there once they are mended. */
export async function tellConfigProblems(
  { db, api, ref, key }: PullContext,
  problems: Problem[],
): Promise<void> {
  const previous = await lastPublished(db, key);
  if (problems.length + (previous ? publicationOf(previous).problems.length : 0) === 0) return;
  const text = renderConfigProblems(problems);
  const comment =
    problems.length > 0
      ? await tellOnce(api, ref, TOPIC, text)
      : noteAbout(api, await listComments(api, ref), TOPIC);
  if (comment && comment.body !== withTopic(text, TOPIC))
    await updateComment(api, ref, comment.id, withTopic(text, TOPIC));
}
