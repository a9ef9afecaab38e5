import { execFile } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { createPatch } from "diff";
import { expect, onTestFinished, test } from "vitest";
import { createCheckRun } from "../../src/github/check-runs.ts";
import { createReview } from "../../src/github/reviews.ts";
import { GIT_ENV } from "../support/github/git.ts";
import { receiveWebhooks } from "./receiver.ts";
import { inline, numbered, scene } from "./scene.ts";

test("git fetches a fork's head, and a commit that was force-pushed away, but only with a valid token", async () => {
  const { github, api, shop } = await scene();
  const pull = await shop.openPull({ files: { "new.js": "first\n" }, fork: true });
  const first = pull.headSha;
  await pull.amend({ "new.js": "second\n" });
  const cwd = mkdtempSync(join(tmpdir(), "clone-"));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  const env = { ...GIT_ENV, GIT_TERMINAL_PROMPT: "0" };
  const git = async (...args: string[]) => (await promisify(execFile)("git", args, { cwd, env })).stdout;
  const signedIn = shop.cloneUrl.replace("//", `//x-access-token:${await api.gitToken()}@`);
  await git("init", "--bare");
  await git("fetch", "--depth=1", signedIn, "refs/pull/2/head:refs/heads/head", first);
  expect(await git("show", `${first}:new.js`, "head:new.js")).toBe("first\nsecond\n");
  expect(await git("rev-list", "--count", "head")).toBe("1\n");
  await expect(git("fetch", signedIn, pull.branch)).rejects.toThrow("couldn't find remote ref");
  await expect(git("fetch", shop.cloneUrl)).rejects.toThrow("could not read Username");
  github.expireTokens();
  await expect(git("fetch", signedIn)).rejects.toThrow("Authentication failed");
});

test("a bare diff becomes a pull request with the same hunks", async () => {
  const { shop } = await scene();
  const diff = createPatch(
    "list.py",
    numbered(),
    numbered({ 10: "ten\nmore", 40: "end" }).trimEnd(),
    "",
    "",
    { context: 3 },
  );
  const pull = await shop.openPull({ diff });
  expect(pull.files.map(({ filename }) => filename)).toEqual(["list.py"]);
  expect(`${pull.files[0]!.patch!.replace(/ @@ .*/g, " @@")}\n`).toBe(diff.slice(diff.indexOf("@@")));
});

test("merging the base in and rebasing keep the edit, and a force-push moves old reviews", async () => {
  const { api, shop, pull, review } = await scene();
  const reviewed = pull.headSha;
  await createReview(api, pull.ref, review({ comments: [inline(30)] }));
  shop.commit({ "other.js": "other\n" });
  await pull.mergeBaseIn();
  expect([pull.files.length, pull.reviews[0]!.commitId]).toEqual([1, reviewed]);
  shop.commit({ "cart.js": numbered({ 15: "one\ntwo" }) });
  const rebased = await pull.rebase();
  expect(pull.files).toMatchObject([{ filename: "cart.js", changes: 4 }]);
  expect([pull.reviews[0]!.commitId, pull.reviewComments[0]!.line]).toEqual([rebased, 31]);
});

test("each action sends its signed webhook, as do the App's own posts", async () => {
  const { github, api, shop, review } = await scene();
  const { events } = await receiveWebhooks(github);
  const pull = await shop.openPull({ files: { "cart.js": numbered({ 5: "five" }) } });
  await pull.push({ "a.js": "a\n" }, { webhook: false });
  await pull.push({ "b.js": "b\n" });
  await createReview(api, pull.ref, review({ headSha: pull.headSha, comments: [inline(5)] }));
  await createCheckRun(api, shop.ref, {
    name: "Tribunal",
    headSha: pull.headSha,
    externalId: "1",
    state: "success",
    title: "",
    summary: "",
  });
  await github.webhooksAnswered();
  const thread = pull.reviewComments[0]!;
  await pull.reply(thread, "Fixed");
  await pull.resolveThread(thread);
  await pull.comment("/review");
  await pull.rerunCheck();
  await pull.merge();
  await github.uninstall("acme");
  await pull.comment("Nobody hears this");
  const of = (name: string) => events.filter((event) => event.name === name).map(({ payload }) => payload);
  expect(of("pull_request.opened")).toMatchObject([{ number: 2, installation: { id: shop.installationId } }]);
  expect(of("pull_request.synchronize")).toMatchObject([{ after: pull.headSha }]);
  expect(of("pull_request_review.submitted")).toMatchObject([
    { sender: { type: "Bot" } },
    { review: { body: null } },
  ]);
  expect(of("pull_request_review_comment.created")).toMatchObject([
    {},
    { comment: { in_reply_to_id: thread.id } },
  ]);
  expect(of("pull_request_review_thread.resolved")).toMatchObject([
    { thread: { comments: [{ id: thread.id }, {}] } },
  ]);
  expect(of("issue_comment.created")).toMatchObject([{ issue: { pull_request: { html_url: pull.url } } }]);
  expect(of("check_run.rerequested")).toMatchObject([{ check_run: { pull_requests: [{ number: 2 }] } }]);
  expect(of("pull_request.closed")).toMatchObject([{ pull_request: { merged: true } }]);
  expect(of("installation.deleted")).toMatchObject([{ repositories: [{ full_name: "acme/shop" }] }]);
});

test("a query that GitHub's schema does not allow is refused", async () => {
  const { github, api } = await scene();
  const { data } = await api.request(`POST ${github.url}/graphql`, { query: "{ viewer { nickname } }" });
  expect(data).toMatchObject({
    errors: [{ message: expect.stringContaining('Cannot query field "nickname"') }],
  });
});
