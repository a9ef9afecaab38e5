import { expect, test } from "vitest";
import { MAX_BODY_CHARACTERS } from "../../src/github/posts.ts";
import {
  listReviewComments,
  replyToReviewComment,
  updateReviewComment,
} from "../../src/github/review-comments.ts";
import {
  createReview,
  deletePendingReview,
  dismissReview,
  listReviews,
  reviewRefusal,
  updateReview,
} from "../../src/github/reviews.ts";
import { listThreads, resolveThread } from "../../src/github/threads.ts";
import { inline, numbered, scene } from "./scene.ts";

test("a review lands on lines, ranges and deleted lines", async () => {
  const { api, pull, review } = await scene();
  const comments = [inline(5), inline(28, 31), inline(30, 30, { side: "base" })];
  const posted = await createReview(api, pull.ref, review({ event: "REQUEST_CHANGES", comments }));
  expect(posted).toMatchObject({
    state: "CHANGES_REQUESTED",
    url: `${pull.url}#pullrequestreview-${posted.id}`,
  });
  expect(pull.reviewComments).toMatchObject([
    { side: "RIGHT", startLine: null, line: 5, lineText: "+five" },
    { side: "RIGHT", startLine: 28, line: 31 },
    { side: "LEFT", line: 30, lineText: "-line 30" },
  ]);
  expect(await listReviews(api, pull.ref)).toEqual([posted]);
});

test("each refusal is told apart, and leaves nothing behind", async () => {
  const { api, pull, review, withToken } = await scene();
  const refusal = (fields: object, client = api) =>
    createReview(client, pull.ref, review(fields)).catch(reviewRefusal);
  const long = "x".repeat(MAX_BODY_CHARACTERS + 1);
  for (const comment of [
    inline(9),
    inline(5, 30),
    inline(1, 5),
    inline(6, 5),
    inline(5, 5, { path: "other.js" }),
  ])
    expect(await refusal({ comments: [inline(5), comment] })).toBe("anchor");
  expect(await refusal({ body: long })).toBe("too_long");
  expect(await refusal({ comments: [inline(5, 5, { body: long })] })).toBe("too_long");
  expect(await refusal({ body: "" })).toBe("other");
  for (const event of ["APPROVE", "REQUEST_CHANGES"])
    expect(await refusal({ event }, await withToken({ login: "author" }))).toBe("own_pull_request");
  const actions = await withToken({ login: "github-actions[bot]" });
  expect(await refusal({ event: "APPROVE" }, actions)).toBe("approval_not_permitted");
  expect(await refusal({}, await withToken({ readOnly: true }))).toBeNull();
  const headSha = pull.headSha;
  await pull.amend({ "new.js": "new\n" });
  expect(await refusal({ headSha })).toBe("commit_gone");
  expect([...pull.reviews, ...pull.reviewComments]).toEqual([]);
  expect(await refusal({ body: long.slice(1) })).toMatchObject({ state: "COMMENTED" });
});

test("a pending draft blocks a review until it is deleted", async () => {
  const { api, pull, review } = await scene();
  await pull.review("Draft", { author: api.self.login, state: "PENDING" });
  expect(await createReview(api, pull.ref, review()).catch(reviewRefusal)).toBe("pending_review");
  const [draft] = await listReviews(api, pull.ref);
  await deletePendingReview(api, pull.ref, draft!.id);
  await deletePendingReview(api, pull.ref, draft!.id);
  await createReview(api, pull.ref, review());
  expect(pull.reviews).toMatchObject([{ state: "COMMENTED" }]);
});

test("a request for changes can be edited, and dismissed once", async () => {
  const { api, shop, pull, review } = await scene();
  const { id } = await createReview(api, pull.ref, review({ event: "REQUEST_CHANGES" }));
  await updateReview(api, pull.ref, id, "Stale");
  shop.restrictsDismissals = true;
  expect(await dismissReview(api, pull.ref, id, "Fixed")).toBe("forbidden");
  shop.restrictsDismissals = false;
  expect(await dismissReview(api, pull.ref, id, "Fixed")).toBe("dismissed");
  expect(await dismissReview(api, pull.ref, id, "Fixed")).toBe("not_dismissable");
  expect(pull.reviews).toMatchObject([{ body: "Stale", state: "DISMISSED", dismissalMessage: "Fixed" }]);
});

test("review comments are edited, answered, and follow their lines", async () => {
  const { api, pull, review } = await scene();
  await createReview(api, pull.ref, review({ comments: [inline(5), inline(30)] }));
  const { id } = pull.reviewComments[0]!;
  await updateReviewComment(api, pull.ref, id, "Edited");
  await replyToReviewComment(api, pull.ref, id, "Noted");
  await pull.push({ "cart.js": `first\n${numbered({ 5: "five" })}` });
  expect(await listReviewComments(api, pull.ref)).toMatchObject([
    { body: "Edited", inReplyTo: null, line: 6 },
    { line: null },
    { body: "Noted", inReplyTo: id },
  ]);
  expect(await updateReviewComment(api, pull.ref, 1, "Gone")).toBeNull();
});

test("threads and their comments are paged apart, and a person with the App's name is not us", async () => {
  const { api, pull, review } = await scene({ enterprise: true });
  await createReview(api, pull.ref, review({ comments: Array(101).fill(inline(5)) }));
  const last = pull.reviewComments[100]!;
  for (let count = 1; count <= 160; count++) await pull.reply(last, `Reply ${count}`, { author: "tribunal" });
  const threads = await listThreads(api, pull.ref);
  expect(threads).toHaveLength(101);
  const { comments } = threads[100]!;
  expect(comments.map(({ id }) => id)).toEqual(pull.reviewComments.slice(100).map(({ id }) => id));
  expect(comments.filter(({ author }) => api.isUs(author))).toMatchObject([{ id: last.id }]);
});

test.each([
  ["write", "resolved", true],
  ["read", "forbidden", false],
] as const)("with contents: %s, resolving a thread gives %s", async (contents, outcome, isResolved) => {
  const { api, pull, review } = await scene({ permissions: { contents } });
  await createReview(api, pull.ref, review({ comments: [inline(5)] }));
  const [thread] = await listThreads(api, pull.ref);
  expect(await resolveThread(api, thread!.id)).toBe(outcome);
  expect(await listThreads(api, pull.ref)).toMatchObject([{ isResolved }]);
  expect(await resolveThread(api, "PRRT_1")).toBe("gone");
});
