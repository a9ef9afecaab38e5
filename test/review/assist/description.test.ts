import * as fc from "fast-check";
import { expect, test } from "vitest";
import { SECTION_OVERHEAD, withoutSection, withSection } from "../../../src/review/assist/description.ts";
import { nodesOf } from "../../support/markdown.ts";

const FIRST = "First words\n\n```mermaid\nsequenceDiagram\n```";
const SECOND = "Second words with $& and $1";
const sectionOf = (text: string) => withSection("", text);
const OLD = sectionOf("Old words");
const [START, END] = [OLD.split("\n")[0]!, OLD.split("\n").at(-1)!];

const textOf = (pieces: string[]) =>
  fc.array(fc.constantFrom(...pieces), { maxLength: 30 }).map((parts) => parts.join(""));
const PLAIN = [
  "\n",
  "\r\n",
  "\r",
  "  ",
  "\t",
  "> ",
  "- ",
  "word",
  "é😀",
  "<!--",
  "-->",
  START,
  END,
  START.slice(0, -4),
];
const authorsText = textOf([...PLAIN, "```", "````", "~~~", "\n```\n"]);

test("any description keeps its bytes, and gets one section however often it is written", async () => {
  await fc.assert(
    fc.property(authorsText, (own) => {
      const once = withSection(own, FIRST);
      const twice = withSection(once, SECOND);
      const section = sectionOf(SECOND);
      expect(own === "" ? [section] : [`${own}\n\n${section}`, `${section}\n\n${own}`]).toContain(twice);
      expect(withSection(twice, FIRST)).toBe(once);
      expect(withoutSection(twice).trim()).toBe(own.trim());
      expect(twice.length).toBeLessThanOrEqual(own.length + SECOND.length + SECTION_OVERHEAD);
    }),
    { numRuns: 1000 },
  );
});

test("what is written around a section stays, also once a browser has changed the line endings", async () => {
  await fc.assert(
    fc.property(textOf(PLAIN), authorsText, fc.constantFrom("\n", "\r\n"), (before, after, ending) => {
      const edited = before + sectionOf(FIRST).replaceAll("\n", ending) + after;
      expect(withSection(edited, SECOND)).toBe(before + sectionOf(SECOND) + after);
    }),
    { numRuns: 1000 },
  );
});

test.each([
  ["lost its end", `${OLD.replace(END, "")}Mine`],
  ["lost its start", `Mine${OLD.replace(START, "")}`],
  ["was edited", OLD.replace("Old words", "Old words, and mine")],
  ["is quoted", OLD.replace(/^/gm, "> ")],
  ["is indented as code", OLD.replace(/^/gm, "    ")],
  ["is in a block of code", `It wrote:\n\`\`\`\`\n${sectionOf(FIRST)}\n\`\`\`\``],
])("a section that %s is the author's text", (_, own) => {
  expect(withSection(withSection(own, FIRST), SECOND)).toBe(`${own}\n\n${sectionOf(SECOND)}`);
  expect(withoutSection(own)).toBe(own);
});

test("a section that was pasted twice becomes one", () => {
  expect(withSection(`a\n${OLD}\nb\n${OLD}\nc`, SECOND)).toBe(`a\n${sectionOf(SECOND)}\nb\n\nc`);
});

test.each(["Log:\r\n```\r\nerror", "~~~\n```\n", "````\n```", "<!--\n```\n-->\n```js\ncode", "```\na\n```"])(
  "the section is not shown as code beside %j",
  (own) => {
    const headings = nodesOf(withSection(own, "### Ours")).filter(({ type }) => type === "heading");
    expect(headings).toHaveLength(1);
  },
);
