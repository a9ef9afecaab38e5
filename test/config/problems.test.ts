import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { configFileSchema } from "../../src/config/config-file.ts";
import * as limits from "../../src/config/limits.ts";
import { loadConfig } from "../../src/config/load-config.ts";
import { readOperatorDefaults } from "../../src/config/operator-defaults.ts";
import { readFields } from "../../src/config/read-fields.ts";
import { readLocalChange } from "../../src/repository/local.ts";
import { configOf } from "../support/config.ts";
import { createRepository } from "../support/git.ts";

const ROOT = ".tribunal/config.yml";
const load = (text: string | Uint8Array, env = {}) => configOf({ [ROOT]: text }, { env });
const many = (count: number, entry: (index: number) => [string, string]) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => entry(index)));

describe("as people save it", () => {
  const clean = "guidance: Café rules\nstrictness: chill\nmaxComments: 4\npullRequests:\n  onPush: false\n";
  test.each([
    ["a byte-order mark", `\ufeff${clean}`],
    ["UTF-16", Buffer.from(`\ufeff${clean}`, "utf16le")],
    ["Windows-1252", Buffer.from(clean, "latin1")],
    ["CRLF", clean.replaceAll("\n", "\r\n")],
    [
      "other spellings",
      'Guidance: " Café rules "\nSTRICTNESS: Chill\nmax_comments: "4"\npull-requests:\n  on push: No\n',
    ],
  ])("config.yml with %s reads like the clean file", async (_, text) => {
    const config = await configOf({ ".Tribunal/Config.YAML": text });
    expect(config.problems).toEqual([]);
    expect(config.settings).toMatchObject({ maxComments: 4, pullRequests: { onPush: false } });
    expect(config.forPath("a.ts")).toMatchObject({ guidance: ["Café rules"], strictness: "chill" });
  });
});

test.each([
  ["strictnes: chill", "warning", 2, "Did you mean `strictness`?"],
  ["output:\n  checkRuns: false", "warning", 3, "Did you mean `checkRun`?"],
  ["personas:\n  securty: false", "warning", 3, "Did you mean `security`?"],
  ["disabledRules:\n  - map-parse-int\n  - focused-tests", "warning", 4, "Did you mean `focused-test`?"],
  [
    "strictness: asertive",
    "error",
    2,
    "must be one of chill, balanced, assertive. Did you mean `assertive`?",
  ],
  ["maxComments: -1", "error", 2, "must be a whole number from 0 to 200"],
  ["categories: [logic, secuirty]", "error", 2, "Did you mean `security`?"],
  [`output: { ${Array.from({ length: 501 }, (_, index) => `k${index}`)} }`, "error", 2, "500 keys"],
  ["categories: []", "error", 2, "at least one"],
  ["output:\n  checkRun: maybe", "error", 3, "must be true or false"],
  ["output: [a]", "error", 2, "`key: value`"],
  ["ignore:\n  - !keep.js\n", "error", 3, "Put quotes around"],
  ["contextFiles:\n  - description: x", "error", 3, "needs `path`"],
  ["max_files: 8", "error", 2, "set twice"],
  [`guidance: ${"a".repeat(limits.MAX_GUIDANCE_LENGTH + 1)}`, "error", 2, "over the limit of 20,000"],
  [`ignore: [${"a,".repeat(limits.MAX_LIST_LENGTH + 1)}]`, "error", 2, "over the limit of 500"],
  [`ignore: [${"a".repeat(limits.MAX_GLOB_LENGTH + 1)}]`, "error", 2, "over the limit of 256"],
  [`ignore: ["${"{a,b}".repeat(40)}"]`, "error", 2, "alternatives"],
])("mistake %# costs only itself, and names its line and cause", async (text, level, line, cause) => {
  const [config, clean] = await Promise.all([load(`maxFiles: 7\n${text}`), load("maxFiles: 7")]);
  expect(config.problems).toEqual([{ level, file: ROOT, line, message: expect.stringContaining(cause) }]);
  expect(config.settings).toEqual(clean.settings);
  expect(config.forPath("a.py")).toEqual(clean.forPath("a.py"));
});

test("a code page that cannot be told is reported", async () => {
  const { problems } = await load(Buffer.from("guidance: \xcf\xf0\xe0\xe2\xe8\xeb\xe0", "latin1"));
  expect(problems).toMatchObject([
    { level: "warning", message: expect.stringContaining("Save it as UTF-8") },
  ]);
});

test("broken files leave the others in force", async () => {
  const config = await configOf({
    [ROOT]: "maxFiles: 7\nignore: [\nstrictness: }",
    ".tribunal/config.json": "{}",
    ".tribunal/rules/bad.yml": "pattern: '('\nmessage: x",
    ".tribunal/rules/good.md": "Be good.",
    ".tribunal/rules/good.yml": "pattern: a\nmessage: x",
    "a/.tribunal/config.yml": "strictness: chill",
    "a/.tribunal/config.yaml": "maxFiles: 2",
  });
  expect(config.problems.map(({ file }) => file).sort()).toEqual([
    ".tribunal/config.json",
    ROOT,
    ".tribunal/rules/bad.yml",
    ".tribunal/rules/good.yml",
    "a/.tribunal/config.yaml",
  ]);
  expect(config.settings.maxFiles).toBe(3000);
  expect(config.forPath("a/x.txt").strictness).toBe("chill");
  expect(config.rules.at(-1)?.file).toBe(".tribunal/rules/good.md");
});

describe("a repository cannot reach the server", () => {
  test("through a model off the allowed list", async () => {
    const text =
      "model: GPT-a\npersonas:\n  logic: { model: gpt-a }\n  dx: { model: ollama/x }\ncommands:\n  ask: { model: gpt-b }";
    const { settings, problems } = await load(text, { TRIBUNAL_ALLOWED_MODELS: "gpt-a" });
    expect([settings.model, settings.personaModels, settings.commands.ask.model]).toEqual([
      "gpt-a",
      { logic: "gpt-a" },
      null,
    ]);
    expect(problems).toMatchObject([4, 6].map((line) => ({ level: "error", line })));
    expect((await load("model: gpt-a")).settings.model).toBeNull();
  });

  test.each([
    "/srv/key.pem",
    "../up",
    "a/../../up",
    "~/key",
    "C:/key",
    "..\\up",
    "https://example.com/a",
    ".git/config",
  ])("through the context file %s", async (path) => {
    const bytes = Buffer.from(JSON.stringify({ contextFiles: [path, { path }] }));
    const config = await configOf({}, { base: null, override: { file: "try.yml", bytes } });
    expect(config.forPath("a.ts").contextFiles).toEqual([]);
    expect(config.problems.map(({ message }) => message)).toEqual(
      Array(2).fill(expect.stringContaining("inside the repository")),
    );
  });

  test("through a host, a key, an include or a template", async () => {
    const text =
      "baseUrl: http://example.com\napiKey: hush\ninclude: more.yml\n__proto__: { maxFiles: 1 }\nguidance: '${HOME} {{ env }}'";
    const config = await configOf({ [ROOT]: text, "more.yml": "maxFiles: 1" });
    expect(config.settings).toEqual((await load("")).settings);
    expect(config.forPath("a.ts").guidance).toEqual(["${HOME} {{ env }}"]);
    expect(config.problems).toHaveLength(4);
    expect(JSON.stringify(config.problems)).not.toContain("hush");
  });
});

test("a change that edits the config to ignore its own files is held to the base branch's", async () => {
  const repository = createRepository();
  repository.commit({ [ROOT]: "ignore: [docs/]" });
  repository.git("switch", "-c", "change");
  repository.commit({ [ROOT]: "ignore: [src/]", "src/a.ts": "x" });
  const { baseTip } = await readLocalChange(repository.dir);
  const { forPath } = await loadConfig({ operator: await readOperatorDefaults({}), base: baseTip });
  expect([forPath("src/a.ts").ignored, forPath("docs/a.md").ignored]).toEqual([null, true]);
});

describe("limits", () => {
  test("a 50 MB config is refused", async () => {
    const bytes = Buffer.alloc(50 * 2 ** 20, "a");
    for (const { problems } of [await load(bytes), await configOf({}, { override: { file: ROOT, bytes } })]) {
      expect(problems).toMatchObject([
        { level: "error", file: ROOT, message: expect.stringContaining("limit of 128 KB") },
      ]);
    }
  });

  test("an alias bomb is refused, and an alias that holds itself does not loop", async () => {
    const levels = Array.from(
      { length: 12 },
      (_, level) => `k${level + 1}: &k${level + 1} [${`*k${level},`.repeat(9)}]`,
    );
    expect((await load(["k0: &k0 x", ...levels].join("\n"))).problems[0]?.message).toMatch(/aliases/);
    expect((await load("ignore: &loop [*loop]")).problems).toMatchObject([{ level: "error" }]);
  });

  test.each([
    ["config", (index: number) => `f${index}/.tribunal/config.yml`, "strictness: chill"],
    ["rule", (index: number) => `.tribunal/rules/r${index}.md`, "Be good."],
    ["persona", (index: number) => `.tribunal/personas/p${index}.md`, "Be good."],
  ] as const)("%s files past the count are reported once", async (kind, path, text) => {
    const limit = limits.MAX_FILES[kind];
    const config = await configOf(many(limit + 5, (index) => [path(index), text]));
    expect(config.problems).toMatchObject([
      { message: expect.stringContaining(`over the limit of ${limit}`) },
    ]);
    expect(config.layers.filter(({ problems }) => problems.length === 0)).toHaveLength(limit);
  });

  test("the files together have a limit, which the root's config never falls to", async () => {
    const files = many(40, (index) => [`.tribunal/rules/r${index}.md`, "a".repeat(100_000)]);
    const config = await configOf({ ...files, [ROOT]: "maxFiles: 7" });
    expect(config.problems.at(-1)?.message).toContain("2 MB in all");
    expect(config.settings.maxFiles).toBe(7);
  });

  test("a flood of problems is cut short", async () => {
    const { problems } = await load(
      `${Array.from({ length: 100 }, (_, index) => `k${index}: 1`).join("\n")}\nmaxFiles: x`,
    );
    expect(problems).toHaveLength(limits.MAX_PROBLEMS_PER_FILE + 1);
    expect(problems.slice(-2).map(({ message }) => message)).toEqual([
      expect.stringContaining("maxFiles"),
      expect.stringContaining("81 more"),
    ]);
  });

  test.each(["*a*a*a*a*a*a*b", "(a+)+b", "**/a/**/a/**/b", "{1..99999999}"])(
    "a rule with the path %s is matched without backtracking",
    async (glob) => {
      const config = await configOf({ ".tribunal/rules/slow.md": `---\npaths: ["${glob}"]\n---\nBe good.` });
      const path = `${"a/".repeat(200)}${"a".repeat(200)}`;
      expect(config.rules.map(({ id }) => id)).toContain("slow");
      expect(config.forPath(path).rules.map(({ id }) => id)).not.toContain("slow");
    },
  );
});

test("whatever a file holds, what is read fits the schema", async () => {
  const key = fc.constantFrom(
    ...Object.keys(configFileSchema.shape),
    "logic",
    "path",
    "enabled",
    "labels",
    "include",
    "__proto__",
  );
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 4 },
      fc.jsonValue({ maxDepth: 0 }),
      fc.constantFrom("chill", "off", "5"),
      fc.array(tie("value")),
      fc.dictionary(key, tie("value")),
    ),
  }));
  await fc.assert(
    fc.property(fc.dictionary(key, value), (written) => {
      expect(configFileSchema.safeParse(readFields(configFileSchema, written).values).error).toBeUndefined();
    }),
  );
});

test.each([".tribunal.yml", "api/.Tribunal.json", ".tribunal/config.yml.txt"])(
  "a config saved as %s is not read, and a warning says where it belongs",
  async (file) => {
    const config = await configOf({ [file]: "maxComments: 1", ".github/workflows/tribunal.yml": "" });
    expect(config.settings.maxComments).not.toBe(1);
    expect(config.problems).toMatchObject([
      { level: "warning", file, message: expect.stringContaining("inside a folder .tribunal/") },
    ]);
  },
);
