import * as fc from "fast-check";
import { expect, test } from "vitest";
import { readJson } from "../../src/models/read-json.ts";

const read = (text: string) => readJson(text, ["findings"]);
const JSON_TEXT = '{"findings": ["a"]}';

test.each([
  `\`\`\`json\n${JSON_TEXT}\n\`\`\``,
  `\ufeff\`\`\`JSON\r\n${JSON_TEXT}\r\n\`\`\`\r\n`,
  `Here's my review of {braces} and {a: 1}:\n${JSON_TEXT}\nThat's all.`,
  `<think>Perhaps {"findings": []}</think>${JSON_TEXT}`,
  `Perhaps {"findings": []}\n</think>\n\n${JSON_TEXT}`,
  `${JSON_TEXT}\nAgain: ${JSON_TEXT}`,
  "{findings: ['a',],}",
])("reads %j", (text) => {
  expect(read(text)).toEqual({ findings: ["a"] });
});

test("reads raw newlines in a string", () => {
  expect(read('{"findings": ["one\ntwo"]}')).toEqual({ findings: ["one\ntwo"] });
});

test("keeps tags and fences that a finding quotes", () => {
  const answer = { findings: ["<think>a</think>{ ```json"] };
  expect(read(JSON.stringify(answer))).toEqual(answer);
  expect(read(`My answer: ${JSON.stringify(answer)}`)).toEqual(answer);
});

test.each([
  "",
  "{}",
  "null",
  "No findings.",
  '{"error": "busy"}',
  '<think>{"findings": []}',
  `The diff says {"findings": []}. I say ${JSON_TEXT}`,
])("never takes %j for an answer", (text) => {
  expect(() => read(text)).toThrow();
});

const answers = fc.array(fc.jsonValue({ maxDepth: 2 })).map((findings) => JSON.stringify({ findings }));

test("any answer survives any wrapping", async () => {
  const wrappings = fc.constantFrom(
    ["", ""],
    ["```json\n", "\n```"],
    ["<think>{</think>", ""],
    ["Sure:\n", "\nDone."],
  );
  await fc.assert(
    fc.property(answers, wrappings, (text, [before, after]) => {
      expect(read(before + text + after)).toEqual(JSON.parse(text));
    }),
  );
});

test("no part of an answer is read as a whole one", async () => {
  await fc.assert(
    fc.property(answers, fc.nat(), (text, cut) => {
      expect(() => read(text.slice(0, cut % text.length))).toThrow();
    }),
  );
});
