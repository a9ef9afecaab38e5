import { existsSync, readdirSync } from "node:fs";
import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseCommand } from "../../../src/jobs/commands/parse.ts";
import { claim, ORDERS } from "../../support/script.ts";
import { reviewsOf, startTribunal } from "../../support/tribunal.ts";

const config = (text: string) => ({ files: { ".tribunal/config.yml": text } });

test("drafts and bots are skipped, and a draft is reviewed once it is ready", async () => {
  const { open, settle, shop } = await startTribunal();
  const [draft, bot] = [await open({ draft: true }), await open({ author: "renovate[bot]" })];
  expect([draft.reviews, bot.reviews, shop.checkRuns]).toEqual([[], [], []]);
  await settle(draft.markReady());
  expect(draft.reviews).toHaveLength(1);
});

test("a required label starts the review when it is added", async () => {
  const { open, settle } = await startTribunal({
    repository: config("pullRequests:\n  labels:\n    include: [review]"),
  });
  const pull = await open();
  expect(pull.reviews).toEqual([]);
  await settle(pull.label("review"));
  expect(pull.reviews).toHaveLength(1);
});

test.each([
  [true, 2],
  [false, 1],
])(
  "with onPush: %s, a push that a label held back leaves %i check runs once it is removed",
  async (onPush, runs) => {
    const { open, settle, shop } = await startTribunal({
      repository: config(`pullRequests:\n  onPush: ${onPush}\n  labels:\n    exclude: [wip]`),
    });
    const pull = await open();
    await settle(pull.label("wip"));
    await settle(pull.push({ "a.js": "a();\n" }));
    expect(shop.checkRuns).toHaveLength(1);
    await settle(pull.unlabel("wip"));
    expect(shop.checkRuns).toHaveLength(runs);
  },
);

describe("/review", () => {
  test("works on a draft for its author or a writer, and for nobody else", async () => {
    const { open, settle } = await startTribunal({ repository: { private: false } });
    const pull = await open({ draft: true, fork: true });
    for (const author of ["stranger", "tribunal[bot]", "other[bot]"])
      await settle(pull.comment("/review", { author }));
    expect([pull.reviews, pull.comments.flatMap(({ reactions }) => reactions)]).toEqual([[], []]);

    const asked = await settle(pull.comment("Ready now.\r\n/Review", { author: "outsider" }));
    await settle(pull.comment("/tribunal review"));
    expect([asked.reactions[0]?.content, pull.reviews.length]).toEqual(["eyes", 2]);
  });

  test("is limited for each person, who is told once", async () => {
    const { open, settle } = await startTribunal({ env: { TRIBUNAL_COMMANDS_PER_HOUR: "1" } });
    const pull = await open({ draft: true });
    for (let count = 0; count < 3; count++) await settle(pull.comment("/review"));
    expect(pull.reviews).toHaveLength(1);
    expect(pull.comments.filter(({ body }) => body.includes("1 command an hour"))).toHaveLength(1);
  });

  test("works for the person whose token Tribunal uses, and Tribunal's own help starts nothing", async () => {
    const { open, settle } = await startTribunal({ token: "reviewer" });
    const pull = await open({ draft: true });
    await settle(pull.comment("/tribunal halp", { author: "reviewer" }));
    expect([pull.comments.length, pull.reviews]).toEqual([2, []]);
    expect(pull.comments[1]?.body).toMatch(/Did you mean `\/tribunal help`[\s\S]*\/tribunal pause/);
    await settle(pull.comment("/review", { author: "reviewer" }));
    expect(pull.reviews).toHaveLength(1);
  });

  test("says so where it is switched off", async () => {
    const { open, settle } = await startTribunal({
      repository: config("commands:\n  review:\n    enabled: false"),
    });
    const pull = await open({ draft: true });
    await settle(pull.comment("/review"));
    expect([pull.reviews, pull.comments[1]?.body]).toEqual([[], expect.stringContaining("switched off")]);
  });

  test.each([
    ["/review full", { name: "review", argument: "full" }],
    ["Thanks!\n  /TRIBUNAL Pause.", { name: "pause", argument: "" }],
    ["/review  a\u2028b", { name: "review", argument: "a\u2028b" }],
    ["/tribunal", { name: "help", argument: "" }],
    ["Please /review this", null],
    ["/reviewers", null],
    ["> /review", null],
    ["```\n/review\n```", null],
    ["<!--\n/review\n-->", null],
  ])("is read from %j", (body, command) => {
    expect(parseCommand(body)).toEqual(command);
  });

  test("is never read from quoted text", async () => {
    const line = fc.oneof(fc.constantFrom("/review", "/tribunal pause", "```"), fc.string());
    await fc.assert(
      fc.property(
        fc.array(line),
        (body) => parseCommand(body.map((text) => `> ${text}`).join("\n")) === null,
      ),
    );
  });
});

test("/review full and the re-run button read everything again, and repeat no comment", async () => {
  const { open, settle, model, shop } = await startTribunal({ script: { logic: [claim()] } });
  const pull = await open({ fork: true });
  const logicCalls = () => model.calls.filter(({ step }) => step === "specialist/logic").length;
  await settle(pull.comment("/review"));
  expect(logicCalls()).toBe(1);
  await settle(pull.comment("/review full"));
  await settle(pull.rerunCheck());
  expect([logicCalls(), pull.reviewComments.length, shop.checkRuns.at(-1)?.conclusion]).toEqual([
    3,
    1,
    "failure",
  ]);
});

test("pause holds pushes back, and resume reviews what was missed", async () => {
  const { open, settle } = await startTribunal({ script: { logic: [claim()] } });
  const pull = await open({ files: { "a.js": "a();\n" } });
  await settle(pull.comment("/tribunal pause"));
  await settle(pull.push({ "src/orders.js": ORDERS }));
  expect(reviewsOf(pull)).toHaveLength(1);
  await settle(pull.comment("/tribunal resume"));
  expect(pull.reviewComments).toHaveLength(1);
});

describe("configuration", () => {
  test("of one repository never reaches another reviewed beside it", async () => {
    const { github, shop, settled } = await startTribunal({
      repository: config("ignore: [src]"),
      script: { logic: [claim()] },
    });
    const files = { "src/orders.js": ORDERS };
    const pulls = await Promise.all([
      shop.openPull({ files }),
      github.createRepository("acme/blog").openPull({ files }),
    ]);
    await settled();
    expect(pulls.map(({ reviewComments }) => reviewComments.length)).toEqual([0, 1]);
  });

  test("in the central repository takes effect on the next review", async () => {
    const { github, open } = await startTribunal({ script: { logic: [claim()] } });
    const central = github.createRepository("acme/.tribunal");
    expect((await open()).reviewComments).toHaveLength(1);
    central.commit({ "config.yml": "personas:\n  logic:\n    enabled: false" });
    expect((await open()).reviewComments).toEqual([]);
  });

  test("that is broken gets one comment, which follows the fix", async () => {
    const { open, settle, shop } = await startTribunal({
      repository: config("guidance: Hi\nstrictness: loud"),
    });
    const pull = await open();
    await settle(pull.push({ "b.js": "b();\n" }));
    expect(pull.comments).toMatchObject([{ body: expect.stringContaining(".tribunal/config.yml:2") }]);
    shop.commit({ ".tribunal/config.yml": "strictness: chill" });
    await settle(pull.push({ "c.js": "c();\n" }));
    expect(pull.comments).toMatchObject([{ body: expect.stringContaining("no problems now") }]);
  });

  test("can ask for one updated summary, with no comments and no check run", async () => {
    const output = "output:\n  summaryOnly: true\n  updateSummary: true\n  checkRun: false";
    const { open, settle, shop } = await startTribunal({
      repository: config(output),
      script: { logic: [claim({ severity: "medium" })] },
    });
    const pull = await open({ files: { "a.js": "a();\n" } });
    await settle(pull.push({ "src/orders.js": ORDERS }));
    expect([pull.reviews.length, pull.reviewComments, shop.checkRuns]).toEqual([1, [], []]);
    expect(pull.reviews[0]?.body).toContain("NaN reaches");
  });
});

test("code scanning's results on changed lines become findings", async () => {
  const { open, settle } = await startTribunal();
  const pull = await open({ draft: true });
  const physicalLocation = { artifactLocation: { uri: "src/orders.js" }, region: { startLine: 2 } };
  const results = [
    {
      ruleId: "divide",
      level: "error",
      message: { text: "Division by zero" },
      locations: [{ physicalLocation }],
    },
  ];
  pull.uploadSarif({ version: "2.1.0", runs: [{ tool: { driver: { name: "Semgrep" } }, results }] });
  await settle(pull.markReady());
  expect(pull.reviewComments).toMatchObject([{ line: 2, body: expect.stringContaining("Semgrep") }]);
});

test("uninstalling deletes the cached code", async () => {
  const { open, settle, github, environment, shop } = await startTribunal();
  await open();
  const folder = `${environment.DATA_DIR}/git/${shop.installationId}`;
  expect(readdirSync(folder)).toEqual([`${shop.id}`]);
  await settle(github.uninstall("acme"));
  expect(existsSync(folder)).toBe(false);
});
