import { generateKeyPairSync } from "node:crypto";
import { expect, test } from "vitest";
import { z } from "zod";
import { GitRepository } from "../../src/repository/git-repository.ts";
import { repositoryTools, TOOL_LIMITS } from "../../src/repository/tools.ts";
import { maskSecrets } from "../../src/rules/evidence/secrets.ts";
import { createRepository } from "../support/git.ts";

const key = generateKeyPairSync("rsa", { modulusLength: 1024 }).privateKey.export({
  type: "pkcs1",
  format: "pem",
});
const keyLines = String(key).trim().split("\n");
const token = ["ghp", "a1B2".repeat(9)].join("_");
const repo = createRepository();
const base = repo.commit({ "src/a.ts": "one\ntwo\n" }, "Start");
const head = repo.commit(
  {
    ...Object.fromEntries(
      Array.from({ length: TOOL_LIMITS.entries + 1 }, (_, index) => [`many/${index}`, ""]),
    ),
    "src/a.ts": "one\n2\nthree\n",
    "long.txt": "row\n".repeat(1000),
    "wide.txt": `${"w ".repeat(500)}needle\n`.repeat(100),
    "huge.txt": `giant\n${"x\n".repeat(TOOL_LIMITS.fileBytes / 2)}`,
    "image.png": Buffer.from([137, 80, 0, 0, 1]),
    "key.pem": key,
  },
  `Use ${token}`,
);
const git = new GitRepository(repo.dir);
const tools = repositoryTools({ head: git.snapshot(head), base: git.snapshot(base) }, maskSecrets);
const call = (name, input) => tools.find((tool) => tool.name === name)!.run(input);

test("every parameter is required, as strict schemas demand", () => {
  for (const { parameters } of tools) {
    expect(z.toJSONSchema(parameters)).toMatchObject({
      required: Object.keys(parameters.shape),
      additionalProperties: false,
    });
  }
});

test("read_file gives numbered lines at head or base, and reads its arguments leniently", async () => {
  expect(await call("read_file", { path: "src/a.ts" })).toBe("1: one\n2: 2\n3: three");
  expect(
    await call("read_file", { path: "./src/a.ts", start_line: "2", endLine: 99, revision: "BASE" }),
  ).toBe("2: two");
  expect(await call("read_file", { path: "many/1", startLine: "null" })).toBe("(The file is empty.)");
});

test.each([
  [{ path: "absent" }, "There is no file absent"],
  [{ path: "../x" }, "outside the repository"],
  [{ path: "--all" }, "looks like an option"],
  [{ path: "image.png" }, "binary"],
  [{ path: "huge.txt" }, "over the limit of 2 MB"],
  [{ path: "src/a.ts", startLine: 4 }, "only 3 lines"],
  [{ path: "src/a.ts", startLine: 3, endLine: 2 }, "must not be before"],
  [{ path: "src/a.ts", revision: "main" }, "revision:"],
  [null, "path:"],
])("read_file explains why it cannot serve %j", async (input, message) => {
  await expect(call("read_file", input)).rejects.toThrow(message);
});

test("output is limited, and says where it was cut", async () => {
  expect(await call("read_file", { path: "long.txt" })).toMatch(
    /300: row\n\(Cut short. Continue at line 301 of 1000.\)$/,
  );
  expect(await call("read_file", { path: "long.txt", endLine: 300 })).toMatch(/300: row$/);
  const wide = await call("read_file", { path: "wide.txt" });
  expect(wide.length).toBeLessThan(TOOL_LIMITS.outputLength + 100);
  expect(wide).toMatch(/…\n\(Cut short/);
  expect(await call("search", { text: "row", path: "long.txt" })).toMatch(/long.txt:40: row\n\(Cut short/);
  expect(await call("blame", { path: "long.txt" })).toMatch(/ 80: row\n\(Cut short. Continue at line 81.\)$/);
  expect(await call("list_files", { path: "many" })).toMatch(/\(Cut short. 1 more/);
});

test("search shows each match, also far along a line", async () => {
  expect(await call("search", { text: "two", revision: "base" })).toBe("src/a.ts:2: two");
  expect(await call("search", { text: "two", path: "src" })).toBe("No matches.");
  expect(await call("search", { text: "needle" })).toMatch(/^wide.txt:1: ….*needle\n/);
  expect(await call("search", { text: "giant" })).toContain("huge.txt: (matches, but is too large");
});

test("list_files folds the folders of a large tree", async () => {
  expect(await call("list_files", { path: "src/" })).toBe("src/a.ts");
  expect(await call("list_files", {})).toContain("long.txt\nmany/ (201 files)\nsrc/ (1 file)\n");
});

test("log and blame name commits, with their subjects cleaned", async () => {
  expect(await call("log", { path: "src/a.ts" })).toMatch(
    /^\w{8} [\d-]{10} author: Use \[masked\]\n.*Start$/,
  );
  expect(await call("blame", { path: "src/a.ts" })).toMatch(
    /Start\n {2}1: one\n.*\[masked\]\n {2}2: 2\n {2}3: three$/,
  );
});

test("no tool shows or confirms a line from inside a private key", async () => {
  for (const line of [5, keyLines.length - 1]) {
    const range = { path: "key.pem", startLine: line, endLine: line };
    expect(await call("read_file", range)).toBe(`${line}: [masked]`);
    expect(await call("blame", range)).toMatch(new RegExp(`  ${line}: \\[masked\\]$`));
    expect(await call("search", { text: keyLines[line - 1]!.slice(0, 12) })).toBe("No matches.");
  }
});
