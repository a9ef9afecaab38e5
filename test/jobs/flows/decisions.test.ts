import { expect, test } from "vitest";
import { tribunal } from "../../support/cli.ts";
import { lines } from "../../support/review.ts";
import { claim, ORDERS } from "../../support/script.ts";
import { reviewsOf, startTribunal, threadsOf } from "../../support/tribunal.ts";

const REWORDED = claim({
  line: 9,
  category: "data",
  title: "Empty order gives NaN",
  message: "Division by zero for an empty order puts NaN on the invoice.",
});
const MOVED = { files: { "src/orders.js": lines(7) + ORDERS } };

async function reviewed(options: Parameters<typeof startTribunal>[0] = {}, pullOptions = {}) {
  const service = await startTribunal({ script: { logic: [claim()] }, ...options });
  const pull = await service.open(pullOptions);
  const thread = pull.reviewComments[0]!;
  const reply = (body: string, author?: string) => service.settle(pull.reply(thread, body, { author }));
  const decisions = () => service.db.selectFrom("decisions").selectAll().execute();
  return { ...service, pull, thread, reply, decisions };
}

test('"resolved" suppresses the finding, reworded and moved, in that repository until the decision is removed', async () => {
  const { pull, thread, reply, decisions, script, open, shop, github, settle, environment } =
    await reviewed();
  const said = await reply("Resolved 👍");
  expect(await decisions()).toMatchObject([
    { type: "accepted", decidedBy: "maintainer", url: expect.stringContaining(`${said.id}`) },
  ]);
  expect([
    said.reactions.length,
    thread.resolved,
    pull.reviews[0]?.state,
    shop.checkRuns[0]?.conclusion,
  ]).toEqual([1, true, "DISMISSED", "success"]);

  script.logic = [REWORDED];
  const second = await open(MOVED);
  expect([second.reviewComments, second.reviews[0]?.body]).toEqual([
    [],
    expect.stringMatching(/suppressed[\s\S]*maintainer/),
  ]);
  expect((await settle(github.createRepository("acme/blog").openPull(MOVED))).reviewComments).toHaveLength(1);

  const removal = await tribunal(["decisions", "Acme/Shop", "--remove", `${(await decisions())[0]?.id}`], {
    env: environment,
  });
  expect([removal.code, (await open(MOVED)).reviewComments.length]).toEqual([0, 1]);
});

test("a different issue on the same line is not suppressed", async () => {
  const { reply, script, open } = await reviewed();
  await reply("wontfix");
  script.logic = [
    claim({
      title: "Cents are not rounded",
      message: "The quotient keeps fractions of a cent, which the ledger refuses.",
    }),
  ];
  expect((await open()).reviewComments).toHaveLength(1);
});

test("a stranger's reply does nothing, and an outside author's closes the thread and no more", async () => {
  const { pull, thread, reply, decisions, settle, shop } = await reviewed(
    { repository: { private: false } },
    { fork: true },
  );
  await reply("resolved", "stranger");
  expect(thread.resolved).toBe(false);
  await reply("false positive", "outsider");
  await settle(pull.push({ "b.js": "b();\n" }));
  expect([thread.resolved, await decisions(), shop.checkRuns.at(-1)?.conclusion]).toEqual([
    true,
    [],
    "failure",
  ]);
  expect(threadsOf(pull)).toHaveLength(1);
});

test("a negation, a question or a quote decides nothing", async () => {
  const { thread, reply, decisions } = await reviewed();
  for (const body of ["not fixed", "is this resolved?", "> resolved\nI doubt it"]) await reply(body);
  expect([await decisions(), thread.resolved]).toEqual([[], false]);
});

test("without contents: write, the comment is marked and the decision holds", async () => {
  const { thread, reply, decisions } = await reviewed({ github: { permissions: { contents: "read" } } });
  await reply("won't fix for 30 days");
  expect([thread.resolved, thread.body]).toEqual([false, expect.stringMatching(/Resolved.*until \d{4}/)]);
  expect(await decisions()).toMatchObject([{ type: "wontfix", expiresAt: expect.any(String) }]);
});

test("an expired decision no longer suppresses", async () => {
  const { reply, db, open } = await reviewed();
  await reply("wontfix for 1 day");
  await db.updateTable("decisions").set({ expiresAt: "2020-01-01T00:00:00.000Z" }).execute();
  expect((await open()).reviewComments).toHaveLength(1);
});

test("unresolving withdraws the decision, and the old reply is not read again", async () => {
  const { pull, thread, reply, decisions, settle, shop, environment } = await reviewed();
  await reply("false positive");
  await settle(pull.unresolveThread(thread));
  await tribunal(["dismiss-resolved", pull.url], { env: environment });
  expect([await decisions(), shop.checkRuns[0]?.conclusion, thread.body.includes("Resolved")]).toEqual([
    [],
    "failure",
    false,
  ]);
});

test("a withdrawn decision brings the request for changes back", async () => {
  const { pull, thread, reply, settle } = await reviewed();
  await reply("false positive");
  await settle(pull.unresolveThread(thread));
  expect(pull.reviews.filter(({ body }) => body).map(({ state }) => state)).toEqual([
    "DISMISSED",
    "CHANGES_REQUESTED",
  ]);
});

test.each([
  ["an approval", (pull) => pull.push({ "b.js": "b();\n" }), "CHANGES_REQUESTED"],
  [
    "a force-push that went unreviewed",
    (pull) => pull.amend({ "b.js": "b();\n" }, { webhook: false }),
    "CHANGES_REQUESTED",
  ],
  ["the merge", (pull) => pull.merge(), "DISMISSED"],
])("a decision withdrawn after %s", async (_name, meanwhile, state) => {
  const { pull, thread, reply, settle } = await reviewed({ env: { TRIBUNAL_APPROVE: "true" } });
  await reply("false positive");
  await settle(meanwhile(pull));
  await settle(pull.unresolveThread(thread));
  expect(pull.reviews.findLast(({ body }) => body)?.state).toBe(state);
});

test("a suppressed finding on an untouched file stays listed, and returns once its decision is gone", async () => {
  const { reply, open, settle, db, shop } = await reviewed();
  await reply("wontfix");
  const second = await open();
  await settle(second.push({ "b.js": "b();\n" }));
  expect(shop.checkRuns.at(-1)?.summary).toContain("suppressed");
  await db.deleteFrom("decisions").execute();
  await settle(second.comment("/review"));
  expect(second.reviewComments).toHaveLength(1);
});

test("dismiss-resolved logs replies whose webhooks never came", async () => {
  const { pull, thread, decisions, environment } = await reviewed();
  await pull.reply(thread, "Fixed in abc1234", { webhook: false });
  const { stdout } = await tribunal(["dismiss-resolved", pull.url], { env: environment });
  expect([stdout, thread.resolved, (await decisions()).length]).toEqual([
    expect.stringContaining("Logged 1 decision"),
    true,
    1,
  ]);
});

test("/review with no new commit withdraws a block whose finding was dismissed", async () => {
  const { pull, reply, settle, github } = await reviewed();
  const restore = github.fail("PUT /dismissals", { answer: 403, times: 9 });
  await reply("false positive");
  restore();
  await settle(pull.comment("/review"));
  expect(reviewsOf(pull).map(({ state }) => state)).toEqual(["DISMISSED", "COMMENTED"]);
});

test("a decision follows its file through a merged rename", async () => {
  const { pull, reply, settle, open, script } = await reviewed();
  await reply("acceptable");
  await settle(pull.merge());
  await settle((await open({ files: { "src/orders.js": null, "lib/sales.js": ORDERS } })).merge());
  script.logic = [{ ...REWORDED, path: "lib/sales.js" }];
  const later = await open({ files: { "lib/sales.js": `// Sales\n${ORDERS}` } });
  expect([later.reviewComments, later.reviews[0]?.body]).toEqual([[], expect.stringContaining("suppressed")]);
});

test("code that was really fixed and comes back is a regression", async () => {
  const { pull, reply, settle, open, script } = await reviewed();
  await reply("fixed");
  script.logic = [];
  await settle(pull.push({ "src/orders.js": ORDERS.replace("items.length", "(items.length || 1)") }));
  await settle(pull.merge());
  script.logic = [claim()];
  expect((await open()).reviewComments).toMatchObject([{ body: expect.stringMatching(/regression/i) }]);
});

test("a fixed finding that only the verifier recognises is a regression too", async () => {
  const { reply, open, script, db } = await reviewed();
  await reply("fixed");
  await db.updateTable("decisions").set({ codeChanged: 1 }).execute();
  script.logic = [claim({ quote: "return mean(items);" })];
  script.verifier = ({ prompt }) => ({
    json: { reason: "Same.", holds: true, coveredBy: /<earlier>\n(D\d+)/.exec(prompt)?.[1] },
  });
  const later = await open({ files: { "src/orders.js": "return mean(items);\n" } });
  expect(later.reviewComments).toMatchObject([{ body: expect.stringMatching(/regression/i) }]);
});

test("the verifier can name the decision that covers a finding the matcher missed", async () => {
  const { reply, open, script, model } = await reviewed();
  await reply("wontfix: orders are never empty");
  script.logic = [claim({ quote: "return mean(items);" })];
  script.verifier = ({ prompt }) => ({
    json: { reason: "Same.", holds: true, coveredBy: /<earlier>\n(D\d+)/.exec(prompt)?.[1] },
  });
  const later = await open({ files: { "src/orders.js": "return mean(items);\n" } });
  expect([later.reviewComments, later.reviews[0]?.body]).toEqual([[], expect.stringContaining("suppressed")]);
  expect(model.calls.findLast(({ step }) => step === "specialist/dx")?.prompt).toContain(
    "orders are never empty",
  );
});

test("the lead's block has a thread, and a decision lifts it", async () => {
  const block = { reason: "It bills by guesswork.", path: "src/orders.js", quote: "sum(items)" };
  const { pull, reply, shop } = await reviewed({
    script: { lead: () => ({ json: { summary: "Adds it.", block } }) },
  });
  expect(shop.checkRuns[0]?.title).toMatch(/Blocked/);
  await reply("false positive");
  expect([pull.reviews[0]?.state, shop.checkRuns[0]?.conclusion]).toEqual(["DISMISSED", "success"]);
});
