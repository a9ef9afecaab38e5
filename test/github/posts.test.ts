import * as fc from "fast-check";
import { expect, test } from "vitest";
import {
  createCheckRun,
  findCheckRun,
  MAX_CHECK_SUMMARY_BYTES,
  updateCheckRun,
} from "../../src/github/check-runs.ts";
import { createComment, listComments, updateComment } from "../../src/github/comments.ts";
import { closeIssue, createIssue, getIssue, listIssues } from "../../src/github/issues.ts";
import { getPull, updateDescription } from "../../src/github/pulls.ts";
import { addReaction, listReactions } from "../../src/github/reactions.ts";
import { createReview } from "../../src/github/reviews.ts";
import { inline, scene } from "./scene.ts";

test("timeline comments are paged and edited, and one that is gone is null", async () => {
  const { api, pull } = await scene();
  for (let count = 0; count < 100; count++) await pull.comment("Chatter");
  const { id } = await createComment(api, pull.ref, "Ours");
  await updateComment(api, pull.ref, id, "Edited");
  expect((await listComments(api, pull.ref))[100]).toMatchObject({ id, body: "Edited" });
  pull.comments.pop();
  expect(await updateComment(api, pull.ref, id, "Gone")).toBeNull();
});

// Octokit rewrites JSON to carry large numbers, which must not touch text that looks like one.
test("text goes to GitHub and comes back unchanged", async () => {
  const { api, pull } = await scene();
  const piece = fc.constantFrom(
    "12345678901234567890",
    "123n",
    "123nn",
    '"',
    "\\",
    ":",
    ",",
    "[",
    "}",
    " ",
    "\r\n",
    "é😀",
  );
  const unchanged = async (text: string) => {
    await updateDescription(api, pull.ref, text);
    expect([pull.body, (await getPull(api, pull.ref)).description]).toEqual([text, text]);
  };
  await fc.assert(fc.asyncProperty(fc.string({ unit: piece }), unchanged), {
    numRuns: 60,
    examples: [["123n"]],
  });
});

test("a reaction is added once, and reactions are listed with who gave them", async () => {
  const { api, pull, review, withToken } = await scene();
  const command = { kind: "timeline", id: (await pull.comment("/review")).id } as const;
  expect([
    await addReaction(api, pull.ref, command, "eyes"),
    await addReaction(api, pull.ref, command, "eyes"),
  ]).toEqual([true, true]);
  expect(await addReaction(await withToken({ readOnly: true }), pull.ref, command, "eyes")).toBe(false);
  expect(await listReactions(api, pull.ref, command)).toEqual([{ content: "eyes", author: api.self }]);
  await createReview(api, pull.ref, review({ comments: [inline(5)] }));
  const { id } = pull.reviewComments[0]!;
  pull.react({ id }, "-1");
  expect(await listReactions(api, pull.ref, { kind: "review", id })).toMatchObject([
    { content: "-1", author: { login: "maintainer" } },
  ]);
  expect(await listReactions(api, pull.ref, { kind: "timeline", id })).toEqual([]);
});

test("a check run is found behind a newer one, and completed with a summary that fits", async () => {
  const { api, shop, pull, withToken } = await scene();
  const run = {
    name: "Tribunal",
    headSha: pull.headSha,
    externalId: "first",
    state: "in_progress",
    title: "Reading",
    summary: "",
  } as const;
  expect(await createCheckRun(await withToken(), shop.ref, run)).toBe("forbidden");
  expect(await findCheckRun(api, shop.ref, run)).toBeNull();
  await createCheckRun(api, shop.ref, run);
  await createCheckRun(api, shop.ref, { ...run, externalId: "second" });
  const { id } = (await findCheckRun(api, shop.ref, run))!;
  await updateCheckRun(api, shop.ref, id, {
    state: "failure",
    title: "Blocked",
    summary: "😀".repeat(MAX_CHECK_SUMMARY_BYTES / 3),
  });
  expect(shop.checkRuns).toMatchObject([
    { status: "completed", conclusion: "failure" },
    { status: "in_progress" },
  ]);
  expect(shop.checkRuns[0]!.summary).toMatch(/^😀{16000,}…$/u);
});

const observation = { title: "Slow query", body: "Details", labels: ["tribunal"] };

test("issues are filed, listed without pull requests, and closed with a reason", async () => {
  const { api, shop } = await scene();
  await shop.openPull({ files: { "a.js": "a\n" }, author: api.self.login });
  shop.openIssue({ title: "Unrelated", body: "Text" });
  await createIssue(api, shop.ref, { ...observation, title: "x".repeat(300) });
  expect(await closeIssue(api, shop.ref, 4, "not_planned")).toBe("closed");
  expect(await listIssues(api, shop.ref, api.self.login)).toMatchObject([
    { number: 4, state: "closed", stateReason: "not_planned" },
  ]);
  expect(await getIssue(api, shop.ref, 3)).toMatchObject({ body: "Text", isPull: false });
  expect(await getIssue(api, shop.ref, 1)).toMatchObject({ isPull: true });
  expect(await getIssue(api, shop.ref, 9)).toBeNull();
});

test("issues that are forbidden or disabled are values, not errors", async () => {
  const { api, shop, withToken } = await scene({ permissions: { issues: "read" } });
  const { number } = shop.openIssue({ title: "Earlier" });
  expect(await createIssue(api, shop.ref, observation)).toBe("forbidden");
  expect(await closeIssue(api, shop.ref, number, "completed")).toBe("forbidden");
  shop.hasIssues = false;
  const person = await withToken();
  expect(await createIssue(person, shop.ref, observation)).toBe("disabled");
  expect(await closeIssue(person, shop.ref, number, "completed")).toBe("gone");
  expect(await listIssues(person, shop.ref, "maintainer")).toEqual([]);
});
