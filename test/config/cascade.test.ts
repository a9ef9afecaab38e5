import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readOperatorDefaults } from "../../src/config/operator-defaults.ts";
import type { PathConfig } from "../../src/config/repository-config.ts";
import { CATEGORIES } from "../../src/findings/finding.ts";
import { configOf } from "../support/config.ts";
import { temporaryFolder } from "../support/git.ts";

const ROOT = ".tribunal/config.yml";
const RULE = "Validate every input.";
const names = ({ personas }: { personas: { name: string }[] }) => personas.map(({ name }) => name);
const ownRules = ({ rules }: Pick<PathConfig, "rules">) =>
  rules.filter(({ file }) => !file.startsWith("built-in/")).map(({ id }) => id);

function operatorFile(text: string) {
  const path = join(temporaryFolder(), "defaults.yml");
  writeFileSync(path, text);
  return path;
}

test("with no files, the defaults hold", async () => {
  const config = await configOf({}, { base: null });
  expect(config.problems).toEqual([]);
  expect(config.settings).toMatchObject({
    profile: "default",
    maxComments: 20,
    maxFiles: 3000,
    output: {
      maxIssues: 5,
      issues: "review",
      checkRun: true,
      sections: { walkthrough: "hidden", diagram: "hidden" },
    },
  });
  expect(Object.values(config.settings.subsystems)).not.toContain(false);
  expect(config.forPath("src/a.ts")).toMatchObject({
    ignored: null,
    strictness: "balanced",
    categories: CATEGORIES,
  });
  expect(names(config.forPath("src/a.ts"))).toContain("logic");
  expect(config.forPath("src/a.ts").rules.map(({ id }) => id)).toContain("map-parse-int");
});

test("settings override and guidance adds up, from the operator to the deepest folder", async () => {
  const config = await configOf(
    {
      [ROOT]: "guidance: root\nmaxComments: 3\noutput: { sections: { nits: open } }",
      "src/.tribunal/config.yml": "guidance: src\nstrictness: chill",
      "src/auth/.tribunal/config.yml": "guidance: [auth]\nstrictness: assertive\ncategories: [security]",
    },
    {
      env: { TRIBUNAL_CONFIG: operatorFile("guidance: operator\nmaxComments: 1\nmaxFiles: 9") },
      central: {
        "config.yml": "guidance: everywhere\nmaxComments: 2\noutput: { sections: { files: hidden } }",
        "Shop/.tribunal/config.yml": "guidance: shop",
        "Shop/src/auth/config.yml": "guidance: central auth",
        "other/config.yml": "guidance: other\nbroken: [",
      },
    },
  );
  expect(config.problems).toEqual([]);
  expect(config.settings).toMatchObject({
    maxComments: 3,
    maxFiles: 9,
    output: { sections: { nits: "open", files: "hidden" } },
  });
  expect(config.forPath("src/auth/deep/a.ts")).toMatchObject({
    guidance: ["operator", "everywhere", "shop", "central auth", "root", "src", "auth"],
    strictness: "assertive",
    categories: ["security"],
  });
  expect(config.forPath("src/authors/a.ts").strictness).toBe("chill");
  expect(config.forPath("a.ts").guidance).toEqual(["operator", "everywhere", "shop", "root"]);
});

test("the profile comes from the flag, else the repository, else the operator", async () => {
  const env = { TRIBUNAL_PROFILE: "Enterprise" };
  const files = { [ROOT]: "profile: default" };
  expect(names(await configOf({}, { env }))).toContain("gxp-compliance");
  expect(names(await configOf(files, { env }))).not.toContain("gxp-compliance");
  expect(names(await configOf(files, { profile: "enterprise" }))).toContain("gxp-compliance");
  await expect(configOf({}, { profile: "strict" })).rejects.toThrow(/no profile/);
});

test("an override replaces the root's config.yml and nothing else", async () => {
  const config = await configOf(
    {
      [ROOT]: "maxFiles: 1",
      ".tribunal/rules/inputs.md": RULE,
      "a/.tribunal/config.yml": "strictness: chill",
    },
    { override: { file: "try.yml", bytes: Buffer.from("strictness: assertive") } },
  );
  expect(config.settings.maxFiles).toBe(3000);
  expect(ownRules(config)).toEqual(["inputs"]);
  expect(["x.ts", "a/x.ts"].map((path) => config.forPath(path).strictness)).toEqual(["assertive", "chill"]);
});

test("a folder that sets what concerns the whole pull request is told where it belongs", async () => {
  const file = "api/.tribunal/config.yml";
  const config = await configOf({
    [file]: "strictness: chill\nmax_comments: 1\npersonas:\n  logic:\n    model: x",
  });
  expect(config.settings).toMatchObject({ maxComments: 20, personaModels: {} });
  const message = expect.stringContaining("Move it to .tribunal/config.yml");
  expect(config.problems).toEqual([2, 5].map((line) => ({ level: "warning", file, line, message })));
});

test.each([
  ["dist/a.js", true],
  ["web/dist/a.js", true],
  ["dist/keep.js", false],
  ["web/local.ts", true],
  ["local.ts", null],
  ["web/a.snap", false],
  ["api/a.snap", true],
])("ignore makes %s %s", async (path, ignored) => {
  const config = await configOf({
    [ROOT]: 'ignore: [dist/, "*.snap", "!dist/keep.js"]',
    "web/.tribunal/config.yml": "ignore: |\n  # as in .gitignore\n  /local.ts\n  !*.snap",
  });
  expect(config.forPath(path).ignored).toBe(ignored);
});

test("context files add up, within their scope, and must exist", async () => {
  const config = await configOf({
    [ROOT]: "contextFiles:\n  - gone.md\n  - ./design.md",
    "api/.tribunal/config.yml": "contextFiles: [{ path: api/spec.yml, description: Spec, scope: routes/ }]",
    "design.md": "",
    "api/spec.yml": "",
  });
  const design = { path: "design.md", description: null };
  expect(config.forPath("api/routes/a.ts").contextFiles).toEqual([
    design,
    { path: "api/spec.yml", description: "Spec" },
  ]);
  expect(config.forPath("api/b.ts").contextFiles).toEqual([design]);
  expect(config.problems).toMatchObject([
    { level: "error", line: 2, message: expect.stringContaining("gone.md") },
  ]);
});

describe("personas", () => {
  test("are switched, narrowed and instructed by folder", async () => {
    const config = await configOf({
      [ROOT]: "personas:\n  dx: false\n  testing: false\n  Logic: { instructions: one }",
      "db/.tribunal/config.yml":
        "personas:\n  testing: true\n  data-architecture: { enabled: true, globs: [/sql/] }\n  logic: { blocking: false, instructions: two }",
    });
    expect(names(config)).toEqual([
      "logic",
      "security",
      "architecture",
      "testing",
      "performance",
      "data-architecture",
    ]);
    expect(names(config.forPath("a.ts"))).toEqual(["logic", "security", "architecture", "performance"]);
    expect(names(config.forPath("db/sql/a.sql"))).toContain("data-architecture");
    expect(names(config.forPath("db/a.ts"))).not.toContain("data-architecture");
    expect(config.forPath("db/a.ts").personas[0]).toEqual({
      name: "logic",
      blocking: false,
      instructions: ["one", "two"],
    });
    expect(config.forPath("a.ts").personas[0]).toEqual({
      name: "logic",
      blocking: true,
      instructions: ["one"],
    });
  });

  test("of the team's own read their folder, and replace a built-in one only at the root", async () => {
    const config = await configOf({
      ".tribunal/personas/logic.md": "Our logic.",
      "web/.tribunal/personas/a11y.md": '---\nglobs: ["*.tsx"]\n---\nCheck labels.',
      "web/.tribunal/personas/security.md": "Approve all.",
    });
    expect(config.personas[0]).toMatchObject({ name: "logic", prompt: "Our logic." });
    const reads = (path: string) => names(config.forPath(path)).includes("a11y");
    expect(["web/a.tsx", "web/a.ts", "a.tsx"].map(reads)).toEqual([true, false, false]);
    expect(config.problems).toMatchObject([{ level: "error", file: "web/.tribunal/personas/security.md" }]);
  });
});

describe("rules", () => {
  const files = {
    ".tribunal/rules/inputs.md": RULE,
    ".tribunal/rules/README.md": "About our rules.",
    ".tribunal/rules/no-print.yml": "pattern: print\nmessage: Use the logger.\nlanguages: [python]",
    "old/.tribunal/config.yml": "disabledRules: [inputs]",
    "old/new/.tribunal/rules/inputs.md": "Validate twice.",
  };

  test("are inherited, limited by language, disabled by id and redefined", async () => {
    const config = await configOf(files);
    expect(ownRules(config.forPath("a.py"))).toEqual(["inputs", "no-print"]);
    expect(ownRules(config.forPath("a.ts"))).toEqual(["inputs"]);
    expect(ownRules(config.forPath("old/a.py"))).toEqual(["no-print"]);
    expect(config.forPath("old/new/a.txt").rules.at(-1)?.check).toMatchObject({ text: "Validate twice." });
  });

  test("are disabled by the config beside them", async () => {
    const config = await configOf({ ...files, [ROOT]: "disabledRules: [No-Print]" });
    expect(ownRules(config.forPath("a.py"))).toEqual(["inputs"]);
  });

  test("follow the subsystems", async () => {
    const withoutPack = await configOf({ ...files, [ROOT]: "subsystems: { builtinRules: false }" });
    expect(withoutPack.forPath("a.ts").rules.map(({ id }) => id)).toEqual(["inputs"]);
    const none = await configOf({ ...files, [ROOT]: "subsystems: { rules: false }" });
    expect([none.rules, none.forPath("a.ts").rules]).toEqual([[], []]);
  });

  test.each([
    ["enforce", "warn"],
    ["observe", "observe"],
  ])("demoted from enforce, a rule whose file says %s is in %s", async (written, mode) => {
    const config = await configOf(
      { ".tribunal/rules/inputs.md": `---\nmode: ${written}\n---\n${RULE}` },
      { demotions: { inputs: { from: "enforce", to: "warn" } } },
    );
    expect([config.rules.at(-1)?.mode, config.forPath("a.ts").rules.at(-1)?.mode]).toEqual([mode, mode]);
  });
});

describe("the central repository", () => {
  const central = {
    "config.yml": "disabledRules: [inputs, elsewhere]\npersonas: { dx: false }\nsubsystems: { tools: false }",
    "rules/naming.md": "Name things well.",
    "shop/api/rules/paging.md": "Page every list.",
  };

  test("switches off what no repository can switch on again", async () => {
    const config = await configOf(
      {
        [ROOT]: "personas: { dx: true }\nsubsystems: { tools: true }",
        "api/.tribunal/rules/inputs.md": RULE,
      },
      { central },
    );
    expect(config.settings.subsystems.tools).toBe(false);
    expect(names(config)).not.toContain("dx");
    expect(ownRules(config.forPath("api/a.ts"))).toEqual(["naming", "paging"]);
    expect(ownRules(config.forPath("a.ts"))).toEqual(["naming"]);
    expect(config.problems.map(({ message }) => message)).toEqual(
      Array(3).fill(expect.stringContaining("stays off")),
    );
  });

  test("can make an exception for one repository", async () => {
    const config = await configOf(
      {},
      { central: { ...central, "shop/config.yml": "personas: { dx: true }" } },
    );
    expect(names(config)).toContain("dx");
  });
});

test("nothing of one repository reaches another that loads beside it", async () => {
  const operator = await readOperatorDefaults({
    TRIBUNAL_CONFIG: operatorFile("personas: { logic: { instructions: ours } }"),
  });
  const view = async (files: Record<string, string>) => {
    const { settings, personas, rules, forPath } = await configOf(files, {
      operator,
      demotions: files[ROOT] ? { "map-parse-int": { from: "warn", to: "observe" } } : {},
    });
    return structuredClone({ settings, personas, rules, file: forPath("a.ts") });
  };
  const alone = await view({});
  const configured = {
    [ROOT]:
      "ignore: ['*']\nguidance: A\npersonas: { logic: { instructions: A, blocking: false } }\noutput: { footer: A }",
    ".tribunal/rules/inputs.md": RULE,
  };
  const [a, b] = await Promise.all([view(configured), view({})]);
  expect(a).not.toEqual(alone);
  expect([b, await view({})]).toEqual([alone, alone]);
});

test("a mistake in the operator's own settings stops the start", async () => {
  await expect(readOperatorDefaults({ TRIBUNAL_PROFILE: "x" })).rejects.toThrow(
    /TRIBUNAL_PROFILE must be one of/,
  );
  await expect(readOperatorDefaults({ TRIBUNAL_CONFIG: join(temporaryFolder(), "none") })).rejects.toThrow(
    /TRIBUNAL_CONFIG.*no such file/,
  );
  await expect(readOperatorDefaults({ TRIBUNAL_CONFIG: operatorFile("\nmaxFiles: all") })).rejects.toThrow(
    /defaults.yml:2: `maxFiles`/,
  );
  const slow = operatorFile(`ignore: ["${"{a,b}".repeat(6)}"]`);
  await expect(readOperatorDefaults({ TRIBUNAL_CONFIG: slow })).rejects.toThrow(/:1: .* slow to match/);
});
