import { describe, expect, test } from "vitest";
import { parsePersona } from "../../src/personas/parse-persona.ts";
import { loadProfile } from "../../src/personas/profiles.ts";
import { globMatcher } from "../../src/text/glob.ts";
import { tribunal } from "../support/cli.ts";

const readersOf = (path: string) =>
  loadProfile("default").personas.flatMap(({ name, globs }) => (globMatcher(globs)(path) ? name : []));

describe("profiles", () => {
  test.each(["src/main.zig", "Makefile", ".github/workflows/ci.yml", "docs/build.py"])(
    "route %s to everyone",
    (path) => {
      expect(readersOf(path)).toEqual(["logic", "security", "architecture", "testing", "performance", "dx"]);
    },
  );

  test("route documentation to dx alone", () => {
    expect(readersOf("docs/guide/README.MD")).toEqual(["dx"]);
  });

  test("enterprise adds two personas, and tenant concerns to the others", () => {
    const { personas } = loadProfile("Enterprise");
    expect(personas.slice(6).map(({ name }) => name)).toEqual(["data-architecture", "gxp-compliance"]);
    for (const persona of personas.slice(0, 6)) expect(persona.prompt).toMatch(/tenant/);
    for (const persona of loadProfile("default").personas) expect(persona.prompt).not.toMatch(/tenant/);
  });

  test("are listed by the command", async () => {
    const { stdout, code } = await tribunal(["profiles"]);
    expect(code).toBe(0);
    expect(stdout).toMatch(/default:[\s\S]*security +non-blocking[\s\S]*enterprise:[\s\S]*gxp-compliance/);
  });
});

test.each([
  [["*.sql"], "db/a.sql", true],
  [["db/"], "app/db/a.sql", true],
  [["/db"], "app/db/a.sql", false],
  [["src/**/*.{ts,tsx}"], "src/a/b.tsx", true],
  [["src/", "!src/gen/"], "src/gen/a.ts", false],
  [["!*.md"], "a.ts", true],
])("globs %j on %s give %s", (globs, path, expected) => {
  expect(globMatcher(globs)(path)).toBe(expected);
});

describe("a persona file", () => {
  test("needs only a prompt", () => {
    expect(parsePersona("personas/A11y.md", "Check labels.").persona).toMatchObject({
      name: "a11y",
      globs: ["*"],
      blocking: true,
    });
  });

  test("is read in any letter case, with a warning for an unknown key", () => {
    const { persona, problems } = parsePersona(
      "a.md",
      '---\nBlocking: No\nglob: "*.tsx"\n---\nCheck labels.',
    );
    expect(persona?.blocking).toBe(false);
    expect(problems).toEqual([
      { level: "warning", file: "a.md", line: 3, message: 'Unknown key "glob". Did you mean "globs"?' },
    ]);
  });

  test.each([
    ["a.md", "---\nalert: often\n---\nText", /"alert" must be true or false/],
    ["a.md", "---\nglobs: *.tsx\n---\nText", /Put quotes around/],
    ["a.md", "---\nalert: true\n---\n", /no prompt/],
    ["a.md", "---\nblocking: false\nText", /never closed/],
    ["lead.md", "Text", /own steps/],
  ])("%s with %j is refused", (file, text, message) => {
    const { persona, problems } = parsePersona(file, text);
    expect(persona).toBeNull();
    expect(problems[0]?.message).toMatch(message);
  });
});
