import { createHash } from "node:crypto";
import { expect, test, vi } from "vitest";
import { withPullRequest } from "../../src/cli/pull-request.ts";
import { reviewRemotely } from "../../src/cli/review/remote.ts";
import { findDatabase } from "../../src/cli/store.ts";
import { createFinding } from "../../src/findings/finding.ts";
import { readFinding, renderInlineComment } from "../../src/github/render/inline-comment.ts";
import { withMarker } from "../../src/github/render/marker.ts";
import { catchUp, recover, settleIfKnown } from "../../src/jobs/recover/recover.ts";
import { MAX_STATE_LENGTH, readState, withoutState, withState } from "../../src/jobs/recover/state.ts";
import { nit } from "../action/claims.ts";
import { databaseEnvironment } from "../support/database.ts";
import { temporaryFolder } from "../support/git.ts";
import { claim, filesIn, ORDERS, type Script } from "../support/script.ts";
import { reviewsOf, startTribunal, threadsOf } from "../support/tribunal.ts";

const charge = claim({
  path: "pay.js",
  line: 1,
  quote: "charge(card);",
  title: "Charged twice",
  message: "A retry charges again.",
});
const noise = (seed: unknown, length: number) =>
  createHash("shake256", { outputLength: length / 2 })
    .update(String(seed))
    .digest("hex");

/** A pull request that the service does not hear of, and commands that have no database. */
async function scene(config = "") {
  vi.spyOn(console, "error").mockImplementation(() => {});
  const script: Script = { logic: [claim(), nit] };
  const tribunal = await startTribunal({
    script,
    repository: { files: config ? { ".tribunal/config.yml": config } : {} },
  });
  tribunal.github.app.webhookUrl = null;
  const pull = await tribunal.shop.openPull({ files: { "src/orders.js": ORDERS } });
  const environment = { ...tribunal.environment, DATABASE_URL: undefined, DATA_DIR: temporaryFolder() };
  const review = () =>
    reviewRemotely(pull.url, true, {
      environment,
      profile: undefined,
      override: null,
      scannerReports: [],
      onProgress() {},
    });
  const dismiss = async (database: object) =>
    withPullRequest(
      pull.url,
      await findDatabase({ ...environment, ...database }),
      "create",
      async (context) => {
        const decisions = [...(await recover(context)), ...(await catchUp(context))];
        return { decisions, settled: await settleIfKnown(context) };
      },
    );
  const read = () => [
    ...new Set(
      tribunal.model.calls.splice(0).flatMap(({ prompt }) => filesIn(prompt).map(({ path }) => path)),
    ),
  ];
  return { ...tribunal, pull, review, dismiss, read };
}

test("a database that does not know the pull request, or is behind it, learns it from the posts", async () => {
  const { pull, review, dismiss, script } = await scene();
  const database = await databaseEnvironment();
  await review();
  await pull.reply(pull.reviewComments[0]!, "wontfix");
  expect(await dismiss(database)).toMatchObject({
    decisions: [{ type: "wontfix", finding: { quote: expect.stringContaining("sum(items)") } }],
  });
  expect(pull.reviews[0]?.state).toBe("DISMISSED");

  script.logic = [charge];
  await pull.push({ "pay.js": "charge(card);\n" });
  expect(await review()).toMatchObject({
    verdict: "request_changes",
    suppressed: [{ path: "src/orders.js" }],
  });
  await dismiss(database);
  expect(reviewsOf(pull).map(({ state }) => state)).toEqual(["DISMISSED", "CHANGES_REQUESTED"]);
});

test("without the state, threads still give decisions and no repeats, but no block is withdrawn unseen", async () => {
  const { pull, review, dismiss, read, script } = await scene();
  script.logic = [claim()];
  await review();
  pull.reviews[0]!.body = withMarker(pull.reviews[0]!.body, "state", { damaged: true });
  await pull.reply(pull.reviewComments[0]!, "wontfix");
  expect(await dismiss(await databaseEnvironment())).toMatchObject({
    decisions: [{ type: "wontfix" }],
    settled: false,
  });
  expect(pull.reviews[0]?.state).toBe("CHANGES_REQUESTED");
  read();
  expect([(await review()).verdict, read()]).toEqual(["approve", ["src/orders.js"]]);
  expect([reviewsOf(pull).map(({ state }) => state), threadsOf(pull).length]).toEqual([["DISMISSED"], 1]);
});

test("a state that is too large shrinks to a full re-read that repeats nothing", async () => {
  const { pull, review, read } = await scene();
  await review();
  const post = pull.reviews[0]!;
  const state = readState(post.body)!;
  post.body = withState(post.body, { ...state, result: { ...state.result!, summary: noise(1, 80_000) } });
  expect(readState(post.body)).toMatchObject({
    result: null,
    entries: [{ finding: null }, { finding: { title: "Vague name" } }],
  });
  read();
  expect([(await review()).findings.map(({ carried }) => carried), read()]).toEqual([
    [true, true],
    ["src/orders.js"],
  ]);
  expect([pull.reviews.length, pull.reviewComments.length]).toEqual([1, 1]);

  const entry = state.entries[1]!;
  const entries = Array.from({ length: 2000 }, (_, index) => ({
    ...entry,
    finding: { ...entry.finding!, message: noise(index, 400) },
  }));
  expect(withState("", { ...state, entries }).length).toBeLessThanOrEqual(MAX_STATE_LENGTH);
  const full = "word ".repeat(13_100).trim();
  expect(withoutState(withState(full, { ...state, entries }))).toBe(full);
});

test("markers on someone else's post count for nothing", async () => {
  const { pull, review, read } = await scene();
  await review();
  const [{ body }] = pull.reviews.splice(0) as [(typeof pull.reviews)[number]];
  pull.reviewComments[0]!.author = "outsider";
  await pull.comment(body, { author: "outsider" });
  await pull.review(body, { author: "outsider" });
  read();
  expect([(await review()).findings.map(({ carried }) => carried), read()]).toEqual([
    [false, false],
    ["src/orders.js"],
  ]);
});

test("a summary that is kept up to date stays the first post", async () => {
  const { pull, review, script } = await scene("output:\n  updateSummary: true\n");
  await review();
  script.logic = [charge];
  for (const path of ["pay.js", "a.js", "b.js"]) {
    await pull.push({ [path]: "charge(card);\n" });
    await review();
    expect(reviewsOf(pull).map(({ body }) => body.includes("is up to date"))).toEqual([false, true]);
    expect(pull.reviews[0]?.body).toContain(`"headSha":"${pull.headSha}"`);
  }
});

test("an inline comment carries its finding, abridged if it is huge", () => {
  const finding = createFinding({
    ...claim(),
    severity: "high",
    category: "logic",
    confidence: "high",
    source: "persona",
    blocking: true,
  });
  expect(readFinding(renderInlineComment(finding))).toEqual(finding);
  const quote = `first();\n${noise(2, 200_000)}`;
  expect(readFinding(renderInlineComment({ ...finding, quote }))).toEqual({ ...finding, quote: "first();" });
});
