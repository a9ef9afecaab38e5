import { hash } from "node:crypto";
import { expect, test } from "vitest";
import { lines } from "../../support/review.ts";
import { claim, ORDERS } from "../../support/script.ts";
import { startTribunal } from "../../support/tribunal.ts";

const observation = claim({ category: "security", severity: "medium" });
const observing = (options = {}) => startTribunal({ script: { security: [observation] }, ...options });
const config = (text: string) => ({ repository: { files: { ".tribunal/config.yml": text } } });

test("an observation becomes one issue, which pull requests at the same time or later link", async () => {
  const { open, shop, github } = await observing();
  github.fail("POST /issues", { answer: 502, after: true });
  const pulls = [...(await Promise.all([open(), open()])), await open()];
  expect(shop.issues).toMatchObject([
    {
      labels: ["tribunal"],
      body: expect.stringMatching(/Medium[\s\S]*\/blob\/[0-9a-f]{40}\/src\/orders.js/),
    },
  ]);
  const links = pulls.map(({ reviews }) => /(already )?tracked in #(\d+)/.exec(reviews[0]!.body)?.[0]).sort();
  const { number } = shop.issues[0]!;
  expect(links).toEqual([
    `already tracked in #${number}`,
    `already tracked in #${number}`,
    `tracked in #${number}`,
  ]);
});

test("an issue that a person declined is neither reopened nor filed again", async () => {
  const { open, shop, settle } = await observing();
  const first = await open();
  shop.closeIssue(shop.issues[0]!.number, "not_planned");
  await settle(first.close());
  await open();
  expect(shop.issues).toMatchObject([{ state: "closed" }]);
});

test("ours is closed when the finding is fixed, or the pull request is abandoned", async () => {
  const { open, shop, settle, script } = await observing();
  await settle((await open()).close());
  const second = await open();
  script.security = [];
  await settle(second.push({ "src/orders.js": "export const average = mean;\n" }));
  expect(shop.issues.map(({ state, stateReason }) => [state, stateReason])).toEqual([
    ["closed", "not_planned"],
    ["closed", "completed"],
  ]);
});

test.each([
  ["a public repository", { repository: { private: false } }],
  ["issues disabled", { repository: { hasIssues: false } }],
  ["no permission", { github: { permissions: { issues: "read" } } }],
  ["issues switched off", config("output:\n  issues: off")],
])("with %s, the observation stays in the review", async (_name, options) => {
  const { open, shop } = await observing(options);
  expect([(await open()).reviewComments.length, shop.issues]).toEqual([1, []]);
});

test("issues are capped for each review, and a quiet push files no more", async () => {
  const security = [1, 20, 40].map((line) => ({
    ...observation,
    path: "a.js",
    line,
    quote: `step(${line});`,
  }));
  const { open, shop, settle } = await startTribunal({
    ...config("output:\n  maxIssues: 2"),
    script: { security },
  });
  const pull = await open({ files: { "a.js": lines(40) } });
  await settle(pull.push({ "README.md": "More\n" }));
  expect([shop.issues.length, pull.reviewComments.length]).toEqual([2, 3]);
});

test("issues can wait for the merge", async () => {
  const { open, shop, settle } = await observing(config("output:\n  issues: merge"));
  const pull = await open({ files: { "src/orders.js": ORDERS } });
  expect(shop.issues).toEqual([]);
  await settle(pull.merge());
  expect(shop.issues).toHaveLength(1);
});

test("an issue follows its file through a rename", async () => {
  const { open, shop, settle, script } = await observing();
  await settle((await open()).merge());
  script.security = [{ ...observation, path: "lib/sales.js" }];
  await settle(
    (await open({ files: { "src/orders.js": null, "lib/sales.js": `// One\n${ORDERS}` } })).merge(),
  );
  const later = await open({ files: { "lib/sales.js": `// Two\n${ORDERS}` } });
  expect([shop.issues.length, later.reviews[0]?.body]).toEqual([
    1,
    expect.stringContaining("already tracked"),
  ]);
});

test("an observation gets its issue once it could be verified", async () => {
  const verifier = () => ({ status: 503, headers: { "retry-after": "0" } });
  const { open, shop, settle, script } = await startTribunal({
    script: { security: [observation], verifier },
  });
  const pull = await open();
  expect(shop.issues).toEqual([]);
  delete script.verifier;
  await settle(pull.rerunCheck());
  expect(shop.issues).toHaveLength(1);
});

test("an issue that GitHub refuses holds up no review", async () => {
  const { open, github, shop } = await observing();
  github.fail("POST /issues", { answer: 422, times: Infinity });
  expect([(await open()).reviewComments.length, shop.issues]).toEqual([1, []]);
});

test("an issue that takes no comment, as a locked one, holds up no review and is closed", async () => {
  const { open, github, shop, settle, script } = await observing();
  const pull = await open();
  script.security = [];
  github.fail(`POST /issues/${shop.issues[0]!.number}/comments`, { answer: 403, times: Infinity });
  await settle(pull.push({ "src/orders.js": "export const average = mean;\n" }));
  expect([shop.checkRuns.at(-1)?.conclusion, shop.issues[0]?.state]).toEqual(["success", "closed"]);
});

test("an observation on more code than a post can hold still gets its issue", async () => {
  const rule =
    "language: javascript\nrule:\n  pattern: blob($A)\nmessage: No blobs.\nseverity: medium\nmode: warn";
  const { open, shop } = await startTribunal({ repository: { files: { ".tribunal/rules/blob.yml": rule } } });
  const noise = Array.from({ length: 6000 }, (_, index) => hash("sha256", `${index}`).slice(0, 20));
  await open({ files: { "a.js": `blob("${noise.join(" ")}");\n` } });
  expect(shop.issues).toHaveLength(1);
});
