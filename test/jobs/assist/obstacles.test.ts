import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { COMMANDS } from "../../../src/jobs/commands/commands.ts";
import { addSpending } from "../../../src/store/spending.ts";
import { claim } from "../../support/script.ts";
import { withPull } from "./scene.ts";

type Scene = Awaited<ReturnType<typeof withPull>>;

/** Asks for all three, and gives what Tribunal said to each. */
async function askForAll({ pull, settled, notes }: Scene, { parked = false } = {}) {
  await pull.comment("/tribunal describe");
  await pull.comment("/tribunal improve");
  await pull.reply(pull.reviewComments[0]!, "Why?");
  await settled({ parked });
  const said = () => [...notes(), ...pull.reviewComments.slice(2).map(({ body }) => body)];
  await expect.poll(() => said().length, { timeout: 10_000 }).toBe(3);
  return said();
}

const thrice = (text: string) =>
  Array(3).fill(expect.stringMatching(new RegExp(`^Tribunal could not .*${text}`)));
const reviewed = (options = {}) => withPull({ script: { logic: [claim()] }, ...options });
const assistCalls = ({ callsTo }: Scene) => ["describe", "improve", "ask"].flatMap(callsTo);

test("each says once that it is switched off", async () => {
  const scene = await reviewed({
    config: "commands: {describe: false, improve: false, ask: {enabled: false}}",
  });
  expect(await askForAll(scene)).toEqual(thrice("switched off"));
  for (const kind of ["describe", "improve", "ask"]) expect(await scene.repeat(kind)).toBe(1);
  expect([scene.notes().length, scene.pull.reviewComments.length, assistCalls(scene)]).toEqual([2, 3, []]);
});

test("each says that there is no model", async () => {
  const rule = "message: Do not sum.\nseverity: high\npattern: 'sum\\('\n";
  const scene = await withPull({
    env: { TRIBUNAL_MODEL: undefined, OPENAI_API_KEY: undefined },
    repository: { files: { ".tribunal/rules/no-sum.yml": rule } },
  });
  expect(await askForAll(scene)).toEqual(thrice("No model is configured"));
});

test("each says that its model failed", async () => {
  const scene = await reviewed();
  for (const step of ["describe", "improve", "ask"])
    scene.script[step] = () => ({ status: 401, message: "Bad key." });
  expect([await askForAll(scene), scene.pull.body]).toEqual([thrice("refused the key"), ""]);
});

test("each stops at the spending cap", async () => {
  const scene = await reviewed({ protocol: "messages", env: { TRIBUNAL_MAX_DAILY_USD: "50" } });
  await addSpending(scene.db, "acme/shop", 50);
  expect([await askForAll(scene), assistCalls(scene)]).toEqual([thrice("daily spending cap"), []]);
});

test("each says so when its job is given up", async () => {
  const scene = await reviewed();
  scene.github.fail("GET /files", { answer: 403, message: "Not accessible", times: 100 });
  expect(await askForAll(scene, { parked: true })).toEqual(thrice("Not accessible"));
});

test("the manual names every command", () => {
  const manual = readFileSync("docs/commands.md", "utf8");
  expect(Object.values(COMMANDS).filter(({ usage }) => !manual.includes(`\`${usage}\``))).toEqual([]);
});
