import { expect, test } from "vitest";
import { lines } from "../../support/review.ts";
import { claim, ORDERS, scripted } from "../../support/script.ts";
import { SECRET, withPull } from "./scene.ts";

const FIX = "  return items.length ? sum(items) / items.length : 0;";
const edit = (line: number, fields: object = {}) =>
  claim({
    path: "src/steps.js",
    line,
    quote: `step(${line});`,
    suggestion: `await step(${line});`,
    title: `Await step ${line}`,
    message: "Its failure is lost.",
    ...fields,
  });
const STEPS = { files: { "src/steps.js": lines(40) } };
const suggestionsOf = (pull: { reviewComments: { body: string }[] }) =>
  pull.reviewComments.flatMap(({ body }) => /```suggestion\n(.*)/.exec(body)?.[1] ?? []);

test("one review holds only grounded, verified one-click suggestions, and the verdict stays", async () => {
  const { pull, command, script, shop, db, callsTo } = await withPull(
    {
      repository: {
        files: {
          "src/steps.js": lines(40, (n) => (n <= 20 ? `old(${n});` : `step(${n});`)),
          ".tribunal/config.yml":
            "ignore: [private/]\ncommands: {improve: {instructions: Prefer early returns.}}",
        },
      },
    },
    { files: { ...STEPS.files, "private/plan.js": "hidden();\n" } },
  );
  script.improve = [
    edit(2, { line: 30, severity: "critical" }),
    edit(4, { suggestion: null }),
    edit(6, { quote: "invented();" }),
    edit(8, { severity: "low", title: "Refuted" }),
    edit(10, { suggestion: `step("${SECRET}");` }),
    edit(12, { severity: "low" }),
    edit(12, { severity: "low", suggestion: "step(13);", title: "Wrong number", message: "Off by one." }),
    edit(38),
  ];
  script.verifier = ({ prompt }) => ({ json: { reason: "", holds: !prompt.includes("Refuted") } });
  const standing = async () =>
    structuredClone([shop.checkRuns, await db.selectFrom("findings").selectAll().execute()]);
  const [before, reviews] = [await standing(), pull.reviews.length];
  await command("/tribunal improve");

  expect(pull.reviews.slice(reviews)).toMatchObject([
    { state: "COMMENTED", body: expect.stringContaining("2 suggestions") },
  ]);
  expect([pull.reviewComments.map(({ line }) => line), suggestionsOf(pull)]).toEqual([
    [2, 12],
    ["await step(2);", "await step(12);"],
  ]);
  expect(await standing()).toEqual(before);
  expect(callsTo("improve")[0]?.prompt).toContain("Prefer early returns.");
  expect(callsTo("improve")[0]?.prompt).not.toContain("hidden(");
});

test("a finding, an earlier suggestion and a person's suggestion are not repeated, even once the lines move", async () => {
  const { pull, command, script, settle, notes } = await withPull(
    { script: { logic: [claim()], improve: [edit(2)] } },
    { files: { ...STEPS.files, "src/orders.js": ORDERS } },
  );
  await command("/tribunal improve");
  await settle(pull.reply(pull.reviewComments[1]!, "```suggestion\nawait step(20);\n```"));
  await settle(pull.push({ "src/steps.js": `start();\n${lines(40)}` }));
  const posted = pull.reviewComments.length;
  script.improve = [
    claim({ title: "Guard the division", suggestion: FIX }),
    edit(2, { title: "Return the promise", suggestion: "return step(2);" }),
    edit(20),
  ];
  await command("/tribunal improve");
  expect([posted, pull.reviewComments.length]).toEqual([3, 3]);
  expect(notes()).toEqual([expect.stringContaining("no one-click suggestion")]);
});

test("a lost answer from GitHub and a repeated job leave one review", async () => {
  const { pull, command, github, repeat, notes } = await withPull({ script: { improve: [edit(2)] } }, STEPS);
  github.fail("POST /reviews", { answer: 502, after: true });
  await command("/tribunal improve");
  expect([await repeat("improve"), suggestionsOf(pull), notes()]).toEqual([1, ["await step(2);"], []]);
});

test("nothing is posted unverified, for an old commit, or without its button", async () => {
  const { pull, command, script, github, notes } = await withPull({ script: { improve: [edit(2)] } }, STEPS);
  script.verifier = () => ({ refusal: "No." });
  await command("/tribunal improve");
  script.verifier = async (call) => {
    await pull.push({ "src/more.js": "more();\n" }, { webhook: false });
    return scripted()(call);
  };
  await command("/tribunal improve");
  script.verifier = scripted();
  github.fail("POST /reviews", { answer: 422, message: "Line could not be resolved" });
  await command("/tribunal improve");
  expect(pull.reviewComments).toEqual([]);
  expect(notes()).toEqual(
    ["verifier failed", "newer commit", "could not be resolved"].map((text) => expect.stringContaining(text)),
  );
});
