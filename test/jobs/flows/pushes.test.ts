import { expect, test, vi } from "vitest";
import { lines } from "../../support/review.ts";
import { claim, filesIn, ORDERS, scripted } from "../../support/script.ts";
import { reviewsOf, startTribunal, threadsOf } from "../../support/tribunal.ts";

const FIXED = ORDERS.replace("items.length", "(items.length || 1)");
const REWORDED = claim({
  line: 9,
  title: "Empty order gives NaN",
  message: "Division by zero for an empty order puts NaN on the invoice.",
});

test("a push that edits one file of twenty sends a quarter of the text at most, and its neighbours' findings still count", async () => {
  const { open, settle, model, shop } = await startTribunal({ script: { logic: [claim()] } });
  const files = Object.fromEntries(
    Array.from({ length: 19 }, (_, file) => [
      `src/part${file}.js`,
      lines(40, (line) => `const value${line} = compute(input, ${file});`),
    ]),
  );
  const pull = await open({ files: { ...files, "src/orders.js": ORDERS } });
  const sent = () =>
    model.calls.splice(0).reduce((sum, { system, prompt }) => sum + system.length + prompt.length, 0);
  const [first, firstSha] = [sent(), pull.headSha];

  await settle(pull.push({ "src/part3.js": `${files["src/part3.js"]}more();\n` }));
  expect(model.calls.flatMap(({ prompt }) => filesIn(prompt).map(({ path }) => path))).toEqual(
    Array(7).fill("src/part3.js"),
  );
  expect(sent() / first).toBeLessThan(0.25);
  expect(pull.reviews).toMatchObject([{ state: "CHANGES_REQUESTED" }]);
  expect(pull.reviews[0]?.body).toMatch(
    new RegExp(`Stale.*${firstSha.slice(0, 7)}.*${pull.headSha.slice(0, 7)}[\\s\\S]*scripted summary`),
  );
  expect(shop.checkRuns.at(-1)).toMatchObject({ headSha: pull.headSha, conclusion: "failure" });
});

test("a rebase or a merge of the base asks no model and posts nothing, but an amended commit is read", async () => {
  const { open, settle, model, shop } = await startTribunal({
    repository: { files: { "a.js": lines(20) } },
    script: { logic: [claim()] },
  });
  const pull = await open({
    files: { "a.js": lines(20).replace("step(10)", "leap(10)"), "src/orders.js": ORDERS },
  });
  const firstSha = pull.headSha;
  model.calls.length = 0;
  shop.commit({ "a.js": `header();\n${lines(20).replace("step(8)", "hop(8)")}` });
  await settle(pull.rebase());
  shop.commit({ "b.js": "b();\n" });
  await settle(pull.mergeBaseIn());
  expect([model.calls, pull.reviews.length, pull.reviewComments.length]).toEqual([[], 1, 1]);
  expect(pull.reviews[0]?.body).toContain(`review is of \`${firstSha.slice(0, 7)}\``);

  await settle(pull.amend({ "c.js": "c();\n" }));
  expect(filesIn(model.calls[0]!.prompt).map(({ path }) => path)).toEqual(["c.js"]);
});

test("a finding that moves, is reworded and is renamed is still one thread, even a resolved one", async () => {
  const { open, settle, script } = await startTribunal({ script: { logic: [claim()] } });
  const pull = await open();
  await settle(pull.resolveThread(pull.reviewComments[0]!));
  script.logic = [REWORDED, { ...REWORDED, path: "src/sales.js" }];
  await settle(pull.push({ "src/orders.js": lines(7) + ORDERS }));
  await settle(pull.push({ "src/orders.js": null, "src/sales.js": lines(7) + ORDERS }));
  expect([threadsOf(pull).length, pull.reviews]).toMatchObject([1, [{ state: "CHANGES_REQUESTED" }]]);
});

test("a fix closes the thread and withdraws the block, and undoing it brings both back without a new comment", async () => {
  const { open, settle, script, shop } = await startTribunal({ script: { logic: [claim()] } });
  const pull = await open();
  script.logic = [];
  await settle(pull.push({ "src/orders.js": FIXED }));
  expect([pull.reviewComments[0]?.resolved, shop.checkRuns.at(-1)?.conclusion]).toEqual([true, "success"]);
  expect(pull.reviews).toMatchObject([{ state: "DISMISSED" }]);

  script.logic = [claim()];
  await settle(pull.push({ "src/orders.js": ORDERS }));
  expect(pull.reviewComments).toMatchObject([
    { resolved: false, body: expect.not.stringContaining("Resolved") },
  ]);
  expect(pull.reviews.map(({ state }) => state)).toEqual(["DISMISSED", "CHANGES_REQUESTED"]);
  expect(pull.reviews[0]?.body).toContain(`pullrequestreview-${pull.reviews[1]?.id}`);
});

test.each([
  [true, "failure"],
  [false, "success"],
])(
  "where flagged lines stay and nobody repeats the finding, the verifier's holds=%s decides",
  async (holds, conclusion) => {
    const { open, settle, script, shop } = await startTribunal({ script: { logic: [claim()] } });
    const pull = await open();
    Object.assign(script, { logic: [], verifier: () => ({ json: { reason: "See the guard.", holds } }) });
    await settle(
      pull.push({ "src/orders.js": ORDERS.replace("{\n", "{\n  if (!items.length) return 0;\n") }),
    );
    expect([shop.checkRuns.at(-1)?.conclusion, pull.reviewComments[0]?.resolved]).toEqual([
      conclusion,
      !holds,
    ]);
  },
);

test("the verifier can name the posted finding that covers one on rewritten code", async () => {
  const { open, settle, script } = await startTribunal({ script: { logic: [claim()] } });
  const pull = await open();
  script.logic = [
    claim({ quote: "return mean(xs);", title: "Not a number", message: "An empty basket breaks the bill." }),
  ];
  script.verifier = ({ prompt }) => ({
    json: { reason: "Same.", holds: true, coveredBy: /<earlier>\n(\w+)/.exec(prompt)?.[1] },
  });
  await settle(pull.push({ "src/orders.js": "export function average(xs) {\n  return mean(xs);\n}\n" }));
  expect(pull.reviewComments).toMatchObject([{ resolved: false }]);
  expect(pull.reviews).toMatchObject([{ state: "CHANGES_REQUESTED" }]);
});

test("a failed review closes no finding, and its files are read by the next", async () => {
  const { open, settle, script, shop } = await startTribunal({ script: { logic: [claim()] } });
  const pull = await open();
  script.logic = () => ({ status: 503, headers: { "retry-after": "0" } });
  await settle(pull.push({ "src/orders.js": FIXED }));
  expect([pull.reviewComments[0]?.resolved, reviewsOf(pull).at(-1)?.body]).toEqual([
    false,
    expect.stringContaining("5 of 6"),
  ]);
  script.logic = [];
  await settle(pull.rerunCheck());
  expect([pull.reviewComments[0]?.resolved, shop.checkRuns.at(-1)?.conclusion]).toEqual([true, "success"]);
});

test("a burst of pushes cancels the calls under way and gives one review, of the last", async () => {
  const { shop, script, model, settled } = await startTribunal({ script: { logic: () => ({ hang: true }) } });
  const pull = await shop.openPull({ files: { "a.js": "one();\n" } });
  await vi.waitUntil(() => model.calls.length === 6, { timeout: 30_000 });
  script.logic = (call) => (call.prompt.includes("four") ? scripted()(call) : { hang: true });
  for (const name of ["two", "three", "four"]) await pull.push({ "a.js": `${name}();\n` });
  await settled();
  expect(pull.reviews).toMatchObject([{ commitId: pull.headSha }]);
  expect(model.calls.find(({ step }) => step === "specialist/logic")?.aborted).toBe(true);
  expect(shop.checkRuns.map(({ conclusion }) => conclusion).filter((one) => one !== "cancelled")).toEqual([
    "success",
  ]);
});

test("closing cancels the review", async () => {
  const { shop, model, settle } = await startTribunal({ script: { logic: () => ({ hang: true }) } });
  const pull = await shop.openPull({ files: { "a.js": "one();\n" } });
  await vi.waitUntil(() => model.calls.length === 6, { timeout: 30_000 });
  await settle(pull.close());
  expect([pull.reviews, shop.checkRuns[0]?.conclusion]).toEqual([[], "cancelled"]);
});

test("the head is checked again before posting, even where the push's webhook is lost", async () => {
  const { shop, script, settled } = await startTribunal();
  script.lead = async (call) => {
    delete script.lead;
    await pull.amend({ "a.js": "two();\n" }, { webhook: false });
    return scripted()(call);
  };
  const pull = await shop.openPull({ files: { "a.js": "one();\n" } });
  await settled();
  expect([pull.reviews.map(({ commitId }) => commitId), shop.checkRuns.length]).toEqual([[pull.headSha], 2]);
});

test("someone else's copy of our markers counts for nothing", async () => {
  const { open, settle, shop, script, settled } = await startTribunal({ script: { logic: [claim()] } });
  const original = await open();
  script.lead = async (call) => {
    const externalId = shop.checkRuns.at(-1)!.externalId.split(":")[1];
    await pull.review(original.reviews[0]!.body.replace(/rev_\w+/, externalId!), { author: "author" });
    return scripted()(call);
  };
  const pull = await open({ draft: true });
  await settle(pull.markReady());
  await settled();
  expect(pull.reviews.map(({ author }) => author)).toEqual(["author", "tribunal[bot]"]);
});

test("a lesser hit on a blocker's line does not take its place after a rebase", async () => {
  const { title, message } = claim();
  const rule = `pattern: '/ items'\ntitle: ${title}\nmessage: ${message}\nseverity: medium\nmode: warn`;
  const { open, settle, shop } = await startTribunal({
    repository: { files: { ".tribunal/rules/divide.yml": rule } },
    script: { logic: [claim()] },
  });
  const pull = await open();
  shop.commit({ "b.js": "b();\n" });
  await settle(pull.rebase());
  expect([pull.reviewComments.length, shop.checkRuns.at(-1)?.conclusion]).toEqual([1, "failure"]);
});

test("findings past the cap get the places that fixes free, and no others", async () => {
  const rule = "pattern: '^step'\nmessage: No steps.\nseverity: high";
  const { open, settle } = await startTribunal({
    repository: { files: { ".tribunal/rules/steps.yml": rule, ".tribunal/config.yml": "maxComments: 2" } },
  });
  const pull = await open({ files: { "a.js": lines(4) } });
  await settle(pull.push({ "b.js": "b();\n" }));
  expect(pull.reviewComments).toHaveLength(2);
  await settle(pull.push({ "a.js": lines(4).replace("step(1)", "walk(1)") }));
  expect(pull.reviewComments.map(({ originalLine }) => originalLine)).toEqual([1, 2, 3]);
});

test("a finding that the verifier refutes cannot also cover its successor", async () => {
  const { open, settle, script, shop } = await startTribunal({ script: { logic: [claim()] } });
  const pull = await open();
  script.logic = [
    claim({ line: 2, quote: "if (!items) return 0;", title: "Average of an empty order is still NaN" }),
  ];
  script.verifier = ({ prompt }) => {
    const coveredBy = /<earlier>\n(\w+)/.exec(prompt)?.[1];
    return {
      json: { reason: "See the guard.", holds: Boolean(coveredBy), coveredBy },
      latencyMs: coveredBy ? 0 : 200,
    };
  };
  await settle(pull.push({ "src/orders.js": ORDERS.replace("{\n", "{\n  if (!items) return 0;\n") }));
  expect([pull.reviewComments.length, shop.checkRuns.at(-1)?.conclusion]).toEqual([1, "failure"]);
});
