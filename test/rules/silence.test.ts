import * as fc from "fast-check";
import { describe, expect, it } from "vitest";
import type { FindingDraft } from "../../src/findings/finding.ts";
import { applySilencing } from "../../src/rules/silence.ts";
import { aFinding } from "../support/findings.ts";
import { memorySnapshot } from "../support/snapshot.ts";
import { diffOf } from "./support.ts";

const now = new Date("2030-06-15T12:00:00Z");
const finding = (draft: Partial<FindingDraft> = {}) =>
  aFinding({ path: "a.js", line: 2, ruleId: "no-eval", ...draft });
const silence = (code: string, draft?: Partial<FindingDraft>) =>
  applySilencing([finding(draft)], { files: diffOf("a.js", `${code}\n`), head: null, now });

describe("tribunal-ignore", () => {
  it.each([
    "// tribunal-ignore no-eval -- trusted input\neval(a)",
    "a()\neval(a) # tribunal-ignore no-eval -- trusted input",
    "  /* Tribunal-Ignore other, NO-EVAL -- trusted input */\neval(a)",
    "{/* tribunal-ignore no-eval -- trusted input */}\neval(a)",
    "<!-- tribunal-ignore no-eval -- trusted input -->\neval(a)",
    "-- tribunal-ignore: no-eval — trusted input\neval(a)",
    "a()\neval(a)\n\n// tribunal-ignore-file no-eval -- trusted input",
  ])("silences with %j", async (code) => {
    expect(await silence(code)).toEqual({
      kept: [],
      silenced: [{ ...finding(), reason: "trusted input", expiresAt: null }],
    });
  });

  it.each([
    "no-eval until 2030-06-15 -- soon gone",
    "no-eval expires=2030-06-15 -- soon gone",
    "no-eval 2030-06-15 -- soon gone",
    "no-eval -- soon gone (expires: 2030-06-15)",
  ])("lasts through the day named in %j, and no longer", async (comment) => {
    expect((await silence(`// tribunal-ignore ${comment}\nx`)).silenced).toMatchObject([
      { expiresAt: "2030-06-15T23:59:59.999Z" },
    ]);
    expect((await silence(`// tribunal-ignore ${comment.replace("-15", "-14")}\nx`)).silenced).toEqual([]);
  });

  it.each([
    "// tribunal-ignore no-eval\neval(a)",
    "/* tribunal-ignore no-eval -- */\neval(a)",
    "<!-- tribunal-ignore no-eval -->\neval(a)",
    "// tribunal-ignore no-eval -- until 2031-01-01\neval(a)",
    "// tribunal-ignore no-eval until 2031-02-30 -- no such day\neval(a)",
    "// tribunal-ignore no-eval until 01/02/2031 -- which month\neval(a)",
    "// tribunal-ignore no-eval until spring -- no date\neval(a)",
    "// tribunal-ignore -- no rule\neval(a)",
    "// tribunal-ignore no-eval-2 -- another rule\neval(a)",
    "eval(b) // tribunal-ignore no-eval -- about its own line\neval(a)",
    "a()\neval(a)\n// tribunal-ignore no-eval -- below",
    'a()\neval("tribunal-ignore no-eval -- in a string")',
  ])("has no effect as %j", async (code) => {
    expect(await silence(code)).toEqual({ kept: [finding()], silenced: [] });
  });

  it("covers a scanner's finding, but never a leaked secret", async () => {
    const code = "// tribunal-ignore-file no-eval -- trusted\nx";
    expect((await silence(code, { source: "scanner" })).kept).toEqual([]);
    expect((await silence(code, { source: "secret" })).silenced).toEqual([]);
  });

  it("finds a file's comment outside the diff", async () => {
    const before = `// tribunal-ignore-file no-eval -- a sandbox\n${"a();\n".repeat(9)}`;
    const after = `${before}eval(a);\n`;
    const change = { files: diffOf("a.js", after, before), head: memorySnapshot({ "a.js": after }), now };
    expect((await applySilencing([finding({ line: 11 })], change)).silenced).toMatchObject([
      { reason: "a sandbox" },
    ]);
  });

  it("takes a reason from the masked diff", async () => {
    const code = (value: string) => `// tribunal-ignore no-eval -- key ${value}\neval(a);\n`;
    const change = {
      files: diffOf("a.js", code("****"), "a();\n"),
      head: memorySnapshot({ "a.js": code("private") }),
      now,
    };
    expect((await applySilencing([finding()], change)).silenced).toMatchObject([{ reason: "key ****" }]);
  });

  it("masks a reason outside the diff before it is cut", async () => {
    const token = ["ghp", "wWPw5k4aXcaT4fNP0UcnZwJUVFk6LO0pINUx"].join("_");
    const words = "a ".repeat(131);
    const before = `// tribunal-ignore-file no-eval -- ${words}${token}\n${"a();\n".repeat(9)}`;
    const after = `${before}eval(a);\n`;
    const change = { files: diffOf("a.js", after, before), head: memorySnapshot({ "a.js": after }), now };
    expect((await applySilencing([finding({ line: 11 })], change)).silenced).toMatchObject([
      { reason: `${words}[masked]` },
    ]);
  });

  it("never loses a finding, and never silences without words for a reason", async () => {
    const piece = fc.constantFrom("no-eval", "--", "-->", "*/", " ", " ", ",", "until", "2031-01-01", "why");
    await fc.assert(
      fc.asyncProperty(fc.array(piece), async (pieces) => {
        const { kept, silenced } = await silence(`// tribunal-ignore no-eval ${pieces.join(" ")}\nx`);
        expect(kept.length + silenced.length).toBe(1);
        for (const { reason } of silenced) expect(reason).toMatch(/\w/);
      }),
    );
  });
});
