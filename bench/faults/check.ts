// Judges a run from what the GitHub stand-in holds, and from nothing that the service says about itself.

import { readManifest } from "../../src/github/render/manifest.ts";
import { shortSha } from "../../src/text/phrases.ts";
import type { PullState, RepositoryState } from "../../test/support/github/state.ts";
import { titleOf } from "./changes.ts";

const ours = <Post extends { author: string }>(posts: Post[]) =>
  posts.filter(({ author }) => author.endsWith("[bot]"));
const manifestsOf = (pull: PullState) =>
  ours([...pull.reviews, ...pull.comments]).flatMap(({ body }) => readManifest(body) ?? []);
const repeats = (values: string[]) =>
  new Set(values.filter((value, index) => values.indexOf(value) !== index));

/** What the pull request's author sees of its present head. */
export function outcomeOf(pull: PullState): "reviewed" | "failed" | null {
  const manifest = manifestsOf(pull).find(({ headSha }) => headSha === pull.headSha);
  if (manifest) return manifest.verdict === "incomplete" ? "failed" : "reviewed";
  const notice = `could not finish reviewing ${shortSha(pull.headSha)}`;
  return ours(pull.comments).some(({ body }) => body.includes(notice)) ? "failed" : null;
}

export function violationsIn(repository: RepositoryState): string[] {
  const { fullName, pulls, issues, checkRuns } = repository;
  const twice = (what: string, values: string[]) =>
    [...repeats(values)].map((value) => `${what} twice: ${value.slice(0, 80)}`);
  return [
    ...pulls.flatMap((pull) =>
      [
        ...losses(pull),
        ...twice(
          "a review",
          manifestsOf(pull).map(({ headSha }) => headSha),
        ),
        ...twice(
          "an inline comment",
          ours(pull.reviewComments).map(({ path }) => path),
        ),
      ].map((text) => `#${pull.number}: ${text}`),
    ),
    ...[...pulls, ...issues].flatMap(({ number, comments }) =>
      twice(
        `#${number}: a comment`,
        ours(comments).map(({ body }) => body.split("\n")[0]!),
      ),
    ),
    ...twice(
      "an issue",
      ours(issues).map(({ title }) => title),
    ),
    ...checkRuns
      .filter(({ status }) => status !== "completed")
      .map(({ externalId }) => `check run ${externalId} is in progress`),
  ].map((text) => `${fullName} ${text}`);
}

function losses(pull: PullState): string[] {
  const outcome = outcomeOf(pull);
  if (outcome === null) return ["neither a review nor a visible failure"];
  if (outcome === "failed") return [];
  const pathsOf = (kind: string) =>
    pull.files.filter(({ patch }) => patch?.includes(`= ${kind}(`)).map(({ filename }) => filename);
  const commands = pull.comments.filter(({ body }) => body.startsWith("/tribunal"));
  return [
    ...pathsOf("blocker")
      .filter((path) => !pull.reviewComments.some((comment) => comment.path === path))
      .map((path) => `no comment on ${path}`),
    ...pathsOf("observation")
      .filter((path) => !pull.repository.issues.some(({ title }) => title.includes(titleOf(path))))
      .map((path) => `no issue for ${path}`),
    ...commands
      .filter(({ id }) => !ours(pull.comments).some(({ body }) => body.includes(`:${id}`)))
      .map(() => "a command has no answer"),
  ];
}
