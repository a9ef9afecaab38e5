import { spawn } from "node:child_process";
import { symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import * as fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { parseDiff } from "../../src/diff/parse-diff.ts";
import { runGit } from "../../src/repository/git.ts";
import { GitRepository } from "../../src/repository/git-repository.ts";
import { checkScope } from "../../src/repository/paths.ts";
import { RepositoryError } from "../../src/repository/snapshot.ts";
import { createRepository, temporaryFolder } from "../support/git.ts";

vi.mock("node:child_process", { spy: true });

const repo = createRepository();
const many = Object.fromEntries(
  Array.from({ length: 200 }, (_, index) => [`many/${index}`, `file ${index}\n`]),
);
const first = repo.commit(
  { ...many, "src/a.ts": "total\nsubtotal\n", "-p.ts": "dash\n", empty: "" },
  "Start",
);
for (const [name, target] of Object.entries({
  link: "src/a.ts",
  lib: "src",
  up: "../x",
  abs: "/x",
  loop: "loop",
})) {
  symlinkSync(target, join(repo.dir, name));
}
const second = repo.commit(
  {
    "src/a.ts": "total\nsubtotal()\r\n",
    "odd\nname*": "--flag\n",
    "-p.ts": "dashes\n",
    bin: Buffer.from("total\0"),
  },
  "Call it",
);
const head = () => new GitRepository(repo.dir).snapshot(second);
const processes = () => vi.mocked(spawn).mock.results.map((result) => result.value);
const running = () => processes().filter((child) => child.exitCode === null && child.signalCode === null);

describe("a commit", () => {
  test("reads hundreds of files with two processes, and leaves none running", async () => {
    const snapshot = head();
    vi.mocked(spawn).mockClear();
    const paths = [...Object.keys(many), "empty"];
    const contents = await Promise.all(paths.map((path) => snapshot.readFile(path, 100)));
    expect(contents.map(String)).toEqual([...Object.values(many), ""]);
    expect(String(await snapshot.readFile("./many//7", 100))).toBe("file 7\n");
    expect(processes()).toHaveLength(2);
    expect(await snapshot.search(["file"], { maxMatches: 3 })).toHaveLength(3);
    expect(running()).toEqual([]);
  });

  test("applies each reader's own size limit", async () => {
    const snapshot = head();
    const [small, exact] = await Promise.allSettled(
      [6, 7].map((limit) => snapshot.readFile("many/1", limit)),
    );
    expect([small!.status, exact!.status]).toEqual(["rejected", "fulfilled"]);
    await expect(snapshot.readFile("many/2", 6)).rejects.toThrow("over the limit");
  });

  test("follows links within the tree, and gives null for what is no file", async () => {
    for (const path of ["link", "lib/a.ts"])
      expect(String(await head().readFile(path, 100))).toContain("total");
    for (const path of ["absent", "src", "src/a.ts/b"]) expect(await head().readFile(path, 100)).toBeNull();
    expect(String(await head().readFile("-p.ts", 100))).toBe("dashes\n");
  });

  test.each(["../x", "src/../../x", "/x", "C:\\x", "..\\x", ".git/config", "a/.GIT/b", "--all", "a\0b"])(
    "refuses the path %j",
    async (path) => {
      const snapshot = head();
      await expect(snapshot.readFile(path, 100)).rejects.toThrow("Refused");
      await expect(snapshot.search(["a"], { path, maxMatches: 1 })).rejects.toThrow("Refused");
      await expect(snapshot.log(path, 1)).rejects.toThrow("Refused");
      await expect(snapshot.blame(path, 1, 1)).rejects.toThrow("Refused");
    },
  );

  test.each(["up", "abs", "loop", "up/file"])("refuses the link %s", async (path) => {
    await expect(head().readFile(path, 100)).rejects.toThrow("symbolic link");
  });

  test("no accepted path leaves the root or enters .git", async () => {
    const piece = fc.constantFrom("..", ".", "/", "\\", ".git", "a", "-", " ");
    await fc.assert(
      fc.property(fc.string({ unit: piece }), (path) => {
        try {
          return /^\/root(?!.*\/\.git(\/|$))(\/|$)/.test(resolve("/root", checkScope(path)));
        } catch (error) {
          return error instanceof RepositoryError;
        }
      }),
      { numRuns: 2000 },
    );
  });

  test("searches text files for fixed strings, below literal paths", async () => {
    const search = (text, options = {}) => head().search([text], { maxMatches: 9, ...options });
    expect(await search("total")).toEqual([
      { path: "src/a.ts", line: 1, text: "total" },
      { path: "src/a.ts", line: 2, text: "subtotal()" },
    ]);
    expect(await search("total", { wholeWord: true })).toHaveLength(1);
    expect(await search("--flag")).toEqual([{ path: "odd\nname*", line: 1, text: "--flag" }]);
    expect(await search("t.tal")).toEqual([]);
    expect(await search("total", { path: "*.ts" })).toEqual([]);
    expect(await search("")).toEqual([]);
  });

  test("gives log and blame, and marks where a shallow history ends", async () => {
    expect(
      (await head().log("src/a.ts", 5)).map(({ subject, endsHistory }) => [subject, endsHistory]),
    ).toEqual([
      ["Call it", undefined],
      ["Start", undefined],
    ]);
    expect(await head().blame("src/a.ts", 1, 99)).toMatchObject([
      { line: 1, sha: first, author: "author", subject: "Start" },
      { line: 2, sha: second, subject: "Call it" },
    ]);
    const clone = temporaryFolder();
    repo.git("clone", "--quiet", "--bare", "--depth=1", `file://${repo.dir}`, clone);
    const shallow = new GitRepository(clone).snapshot(second);
    expect(await shallow.log("many/1", 5)).toMatchObject([{ sha: second, endsHistory: true }]);
    expect(await shallow.blame("src/a.ts", 1, 1)).toMatchObject([{ sha: second, endsHistory: true }]);
  });
});

describe("a repository", () => {
  const git = new GitRepository(repo.dir);

  test("resolves, lists and compares commits", async () => {
    expect(await git.resolve("main~1")).toBe(first);
    expect(await git.resolve("f".repeat(40))).toBeNull();
    expect(await git.mergeBase(first, second)).toBe(first);
    expect(await git.commits("main", 1)).toMatchObject([
      { sha: second, parents: [first], subject: "Call it" },
    ]);
    const files = parseDiff(await git.diff(first, second, ["src/a.ts", "-p.ts"]));
    expect(files.map((file) => file.path)).toEqual(["-p.ts", "src/a.ts"]);
    expect(await git.diff(first, second, [])).toHaveLength(0);
    await expect(git.diff("--stat", second)).rejects.toThrow("Refused");
  });

  test("git is stopped at its limits, and gets none of our keys", async () => {
    await expect(runGit(repo.dir, ["ls-files"], { maxBytes: 1024 })).rejects.toThrow("gave over 1 KB");
    vi.stubEnv("OPENAI_API_KEY", "not-for-git");
    vi.stubEnv("GIT_DIR", temporaryFolder());
    expect(await git.resolve("main")).toBe(second);
    vi.unstubAllEnvs();
    expect(JSON.stringify(vi.mocked(spawn).mock.lastCall)).not.toContain("not-for-git");
    expect(running()).toEqual([]);
  });
});
