import { expect, test } from "vitest";
import { MAX_BODY_CHARACTERS } from "../../../src/github/posts.ts";
import { activeParts } from "../../support/markdown.ts";
import { ORDERS } from "../../support/script.ts";
import { reviewsOf } from "../../support/tribunal.ts";
import { SECRET, withPull } from "./scene.ts";

const describing =
  (fields: object = {}) =>
  () => ({
    json: {
      summary: "Orders gain an average.",
      files: [{ path: "src/orders.js", summary: "Adds `average`." }],
      diagram: "sequenceDiagram\nCart->>Orders: average",
      ...fields,
    },
  });

test("run twice, it leaves one section and the author's text byte for byte, and no model reads the section", async () => {
  const own = "Why:  \r\n\r\n- faster checkout\t\r\n";
  const { pull, command, script, callsTo, settle, model } = await withPull(
    { script: { describe: describing() } },
    { body: own },
  );
  await command("/tribunal describe", "author");
  expect(pull.body).toMatch(/Orders gain an average[\s\S]*`src\/orders.js` \| Adds[\s\S]*```mermaid/);

  pull.body += "\r\nAnd afterwards. ";
  script.describe = describing({ summary: "Second thoughts." });
  await command("/tribunal describe");
  expect(pull.body.split(/<!-- tribunal-describe: .*? -->/)).toEqual([
    `${own}\n\n`,
    expect.stringContaining("Second thoughts."),
    "\r\nAnd afterwards. ",
  ]);

  await settle(pull.push({ "src/orders.js": `${ORDERS}more();\n` }));
  expect(callsTo("specialist/logic").at(-1)?.prompt).toMatch(/faster checkout[\s\S]*And afterwards/);
  expect(model.calls.filter(({ prompt }) => /Orders gain|Second thoughts/.test(prompt))).toEqual([]);
});

test("an edit made while the model writes is kept, and a repeated job neither pays nor writes again", async () => {
  const { pull, command, script, repeat, callsTo, github } = await withPull({}, { body: "Before" });
  script.describe = () => {
    pull.body = "Meanwhile";
    return describing()();
  };
  await command("/tribunal describe");
  expect(pull.body).toMatch(/^Meanwhile\n\n<!--/);

  script.describe = describing();
  await command("/tribunal describe");
  expect(await repeat("describe")).toBe(2);
  const writes = github.requests.filter(({ route }) => /^PATCH .*pulls\/\{number\}$/.test(route));
  // The first job's prompt held the text from before the edit, so only that one is asked again.
  expect([writes.length, callsTo("describe").length]).toEqual([1, 3]);
});

test("the model sees no secret, ignored file or words of the comment, and its text does nothing", async () => {
  const summary = `Fixes #1, closes acme/shop#2, @maintainer ![x](https://example.com/x) ${SECRET}\n\n\`\`\`\nresolves https://example.com/acme/shop/issues/3\nfixed GH-4\n\`\`\`\n<!-- tribunal-describe: start -->`;
  const files = ["src/orders.js", "src/orders.js", "src/invented.js", "private/plan.js"].map((path) => ({
    path,
    summary: "Closes: #5",
  }));
  const { pull, command, callsTo } = await withPull(
    {
      config:
        "ignore: [private/]\ncommands:\n  describe: {instructions: Write for the release notes., model: openai/small}",
      env: { TRIBUNAL_ALLOWED_MODELS: "openai/small" },
      script: { describe: describing({ summary, files, diagram: "sequenceDiagram\nA->>B: fixes #6" }) },
    },
    {
      files: {
        "src/orders.js": `const token = "${SECRET}";\n`,
        "private/plan.js": "hidden();\n",
        ".tribunal/config.yml": "commands: {describe: false}",
      },
    },
  );
  await command("/tribunal describe --model=openai/large in French");
  const [call] = callsTo("describe");
  expect([call?.model, call?.prompt]).toEqual(["small", expect.stringMatching(/release notes\.$/)]);
  expect(call?.prompt).not.toMatch(new RegExp(`${SECRET}|plan\\.js|hidden\\(|French`));

  const [, section = "", ...rest] = pull.body.split(/<!-- tribunal-describe: .*? -->/);
  expect([rest, section.match(/^\| `.*?`/gm)]).toEqual([[""], ["| `src/orders.js`"]]);
  expect(section).toContain("covers 1 of 3 changed files");
  expect(section).not.toMatch(new RegExp(`#\\d|GH-\\d|issues/\\d|${SECRET}`));
  expect(activeParts(section.split("<details")[0]!)).toEqual([]);
});

test("near GitHub's limit the section shrinks, and then gives way, but the author's text stays", async () => {
  const own = "x".repeat(MAX_BODY_CHARACTERS - 300);
  const { pull, command, notes } = await withPull({ script: { describe: describing() } }, { body: own });
  await command("/tribunal describe");
  expect(pull.body.replace(own, "OWN")).toMatch(/^OWN\n[\s\S]*average\.\n\n<sub>.*Shortened to fit/);

  pull.body = own + "y".repeat(250);
  await command("/tribunal describe");
  expect([pull.body.length, notes()]).toEqual([
    own.length + 250,
    [expect.stringContaining("GitHub’s limit")],
  ]);
});

test("the review shows the same sections where they are turned on", async () => {
  const config = "output:\n  sections: {walkthrough: shown, diagram: shown}";
  const { pull } = await withPull({ config, script: { describe: describing() } });
  expect(reviewsOf(pull)[0]?.body).toMatch(/Walkthrough[\s\S]*Adds `average`[\s\S]*```mermaid/);
});
