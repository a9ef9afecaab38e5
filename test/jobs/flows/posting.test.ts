import { describe, expect, test } from "vitest";
import { readManifest } from "../../../src/github/render/manifest.ts";
import { lines } from "../../support/review.ts";
import { claim, flagAnything, ORDERS } from "../../support/script.ts";
import { reviewsOf, startTribunal } from "../../support/tribunal.ts";

const at = (line: number, fields = {}) =>
  claim({ path: "a.js", line, quote: `step(${line});`, title: `Fault ${line}`, ...fields });

test("a signed webhook becomes one review, with its comment, manifest and check run", async () => {
  const suggestion = "  return sum(items) / (items.length || 1);";
  const { open, shop, github, settled, model, logs, environment } = await startTribunal({
    github: { enterprise: true },
    script: { logic: [claim({ suggestion })] },
  });
  shop.openIssue({ title: "Show averages", body: "Finance wants them." });
  const pull = await open({ body: "Fixes #1." });
  await github.redeliver(github.deliveries[0]!);
  await settled();

  expect(pull.reviews).toMatchObject([{ state: "CHANGES_REQUESTED", commitId: pull.headSha }]);
  expect(pull.reviewComments).toMatchObject([{ path: "src/orders.js", line: 2, side: "RIGHT" }]);
  expect(pull.reviewComments[0]?.body).toContain(`\`\`\`suggestion\n${suggestion}\n\`\`\``);
  expect(readManifest(pull.reviews[0]!.body)).toMatchObject({
    headSha: pull.headSha,
    specialists: { logic: { outcome: "ok" } },
  });
  expect(shop.checkRuns).toMatchObject([{ status: "completed", conclusion: "failure" }]);
  expect(model.calls[0]?.prompt).toContain("Finance wants them.");
  expect(logs.join()).not.toContain((environment as any).OPENAI_API_KEY);
});

test("ranges and deleted lines carry comments, and only a finding off the diff moves to the summary", async () => {
  const { open, github } = await startTribunal({
    repository: { files: { "a.js": lines(60) } },
    script: { logic: [at(4, { endLine: 6, quote: "step(4);\nchanged();\nstep(6);" }), at(50), at(25)] },
  });
  const pull = await open({
    files: { "a.js": lines(60).replace("step(5);", "changed();").replace("step(50);\n", "") },
  });
  expect(pull.reviewComments).toMatchObject([
    { startLine: 4, line: 6, side: "RIGHT" },
    { line: 50, side: "LEFT" },
  ]);
  expect(pull.reviews[0]?.body).toMatch(/Fault 25[\s\S]*NaN reaches the invoice/);
  expect(github.requests.filter(({ status }) => status === 422)).toEqual([]);
});

test("awkward files are each reviewed or listed, with no refusal", async () => {
  const { open, github, db } = await startTribunal({
    repository: { files: { "old.js": lines(9), "gone.js": "gone();\n" } },
    script: { logic: flagAnything(9) },
  });
  const pull = await open({
    files: {
      "café/my orders.py": "total = sum(items)",
      "latin.js": Buffer.from("café(naïve);\n", "latin1"),
      "old.js": null,
      "new.js": lines(9),
      "gone.js": null,
      "empty.js": "",
      blob: Buffer.from([0, 1, 2]),
      "rows.json": lines(200_000, (number) => `"row number ${number}",`),
    },
  });
  const { result } = await db.selectFrom("reviews").select("result").executeTakeFirstOrThrow();
  const { files, verdict } = JSON.parse(result!);
  expect(Object.fromEntries(files.map(({ path, reason }: any) => [path, reason]))).toEqual({
    blob: "binary file",
    "café/my orders.py": null,
    "empty.js": "empty file",
    "gone.js": null,
    "latin.js": null,
    "new.js": "renamed without changes",
    "rows.json": "large data file",
  });
  expect([verdict, pull.reviewComments.length]).toEqual(["approve", 3]);
  expect(github.requests.filter(({ status }) => status === 422)).toEqual([]);
});

test("a change past GitHub's diff limits is read through the file list and git", async () => {
  const { open, model } = await startTribunal({ script: { logic: [at(21_000)] } });
  const many = Object.fromEntries(
    Array.from({ length: 320 }, (_, index) => [`many/${index}.js`, `use(${index});\n`]),
  );
  const pull = await open({ files: { ...many, "a.js": lines(21_000) } });
  expect(pull.reviews[0]?.body).toMatch(/Fault 21000[\s\S]*Reviewed 321 files/);
  expect(model.calls.some(({ prompt }) => prompt.includes("use(319);"))).toBe(true);
});

test("files past the 3,000 that GitHub lists are each accounted for", async () => {
  const { open, db } = await startTribunal({
    repository: { files: { ".tribunal/config.yml": "maxFiles: 2" } },
  });
  await open({
    files: Object.fromEntries(
      Array.from({ length: 3002 }, (_, index) => [`many/${index}.js`, `use(${index});\n`]),
    ),
  });
  const { files, verdict } = JSON.parse(
    (await db.selectFrom("reviews").select("result").executeTakeFirstOrThrow()).result!,
  );
  expect([verdict, files.length, files.filter(({ unread }: any) => unread).length]).toEqual([
    "incomplete",
    3002,
    3000,
  ]);
});

describe("where GitHub refuses", () => {
  test.each([
    [1, "Line could not be resolved", [1, 1, 0]],
    [2, "Line could not be resolved", [1, 0, 0]],
    [3, "Line could not be resolved", [0, 0, 1]],
    [1, "Body is too long (maximum is 65536 characters)", [1, 1, 0]],
  ])("%i times with %j, the finding is still told", async (times, message, counts) => {
    const { open, github } = await startTribunal({
      script: { logic: [claim({ line: 1, endLine: 3, quote: ORDERS })] },
    });
    github.fail("POST /reviews", { answer: 422, message, times });
    const { reviews, reviewComments, comments } = await open();
    expect([reviews.length, reviewComments.length, comments.length]).toEqual(counts);
    expect(
      [...reviews, ...reviewComments, ...comments].filter(({ body }) => body.includes("NaN reaches")),
    ).toHaveLength(1);
  });

  test("a review of the token owner's own pull request becomes a comment review", async () => {
    const { open } = await startTribunal({ token: "author", script: { logic: [claim()] } });
    const pull = await open();
    expect([pull.reviews[0]?.state, pull.reviewComments.length]).toEqual(["COMMENTED", 1]);
  });

  test("the token owner's pending draft is left alone", async () => {
    const { open, settle } = await startTribunal({ token: "reviewer", script: { logic: [claim()] } });
    const pull = await open({ draft: true });
    await pull.review("My notes", { author: "reviewer", state: "PENDING" });
    await settle(pull.markReady());
    expect(pull.reviews).toMatchObject([{ body: "My notes" }]);
    expect(pull.comments[0]?.body).toContain("NaN reaches");
  });

  test("a 502 after the review was created posts it once, and a failed post never pays the model twice", async () => {
    const { open, github, model } = await startTribunal({ script: { logic: [claim()] } });
    github.fail("POST /reviews", { answer: 502, after: true });
    github.fail("PATCH /check-runs/{id}", { answer: 400 });
    const pull = await open();
    expect([pull.reviews.length, model.calls.length, pull.repository.checkRuns[0]?.conclusion]).toEqual([
      1,
      8,
      "failure",
    ]);
  });

  test("a job that keeps failing is told once, and its check run ends", async () => {
    const { shop, github, settled } = await startTribunal({ env: { TRIBUNAL_JOB_BACKOFF_MS: "1" } });
    github.fail("GET /files", { answer: 400, times: 99 });
    const pull = await shop.openPull({ files: { "a.js": "a();\n" } });
    await settled({ parked: true });
    expect(pull.comments).toMatchObject([{ body: expect.stringContaining("could not finish") }]);
    expect(shop.checkRuns).toMatchObject([{ conclusion: "failure" }]);
  });
});

test.each([
  [undefined, "COMMENTED"],
  ["true", "APPROVED"],
])("with TRIBUNAL_APPROVE=%s a clean review is %s", async (TRIBUNAL_APPROVE, state) => {
  const { open } = await startTribunal({ env: { TRIBUNAL_APPROVE } });
  expect((await open()).reviews).toMatchObject([{ state }]);
});

test("a failed specialist is said plainly, and is neither approval nor success", async () => {
  const dx = () => ({ status: 503, headers: { "retry-after": "0" } });
  const { open, shop } = await startTribunal({ env: { TRIBUNAL_APPROVE: "true" }, script: { dx } });
  const [review] = reviewsOf(await open());
  expect([review?.state, shop.checkRuns[0]?.conclusion]).toEqual(["COMMENTED", "failure"]);
  expect(review?.body).toContain("5 of 6 specialists succeeded");
});

test("the daily spending cap holds across reviews, and says so", async () => {
  const { open, db, model } = await startTribunal({
    protocol: "messages",
    env: { TRIBUNAL_MAX_DAILY_USD: "5" },
  });
  await open();
  const { usd } = await db.selectFrom("spending").select("usd").executeTakeFirstOrThrow();
  expect(usd).toBeCloseTo(
    (await db.selectFrom("reviews").select("costUsd").executeTakeFirstOrThrow()).costUsd!,
    8,
  );

  await db.updateTable("spending").set({ usd: 5 }).execute();
  model.calls.length = 0;
  expect((await open()).reviews[0]?.body).toContain("daily spending cap");
  expect(model.calls).toEqual([]);
});
