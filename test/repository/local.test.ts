import { chmodSync, existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { addedLines } from "../../src/diff/file-diff.ts";
import { UsageError } from "../../src/errors.ts";
import { openLocalRepository, readLocalChange } from "../../src/repository/local.ts";
import { createRepository, temporaryFolder } from "../support/git.ts";

function branchInProgress() {
  const repo = createRepository();
  repo.commit({
    ".gitignore": ".env\nbuild/\n",
    "src/a.ts": "one\n\ntwo\n",
    "old.ts": "moved\n",
    "gone.ts": "x\n",
  });
  repo.git("switch", "--quiet", "--create", "feature");
  repo.commit({ "committed.ts": "committed\n" }, "Add a feature");
  repo.git("switch", "--quiet", "main");
  repo.commit({ "upstream.ts": "later\n" });
  repo.git("switch", "--quiet", "feature");
  repo.write({ "staged.ts": "staged\n" });
  repo.git("add", "staged.ts");
  repo.write({ "src/a.ts": "one\n\n2\n", "old.ts": null, "new.ts": "moved\n", "gone.ts": null });
  repo.write({ "src/größe *.ts": "untracked\n", ".env": "HIDDEN=1\n", "build/out.js": "HIDDEN\n" });
  return repo;
}

const EXPECTED = [
  ["committed.ts", "added", ["1 committed"]],
  ["gone.ts", "removed", []],
  ["new.ts", "renamed", []],
  ["src/a.ts", "modified", ["3 2"]],
  ["src/größe *.ts", "added", ["1 untracked"]],
  ["staged.ts", "added", ["1 staged"]],
];
const outline = ({ files }) =>
  files.map((file) => [file.path, file.status, addedLines(file).map(({ line, text }) => `${line} ${text}`)]);

describe("a local change", () => {
  test("holds committed, staged, unstaged and untracked work, from a subfolder too", async () => {
    const repo = branchInProgress();
    const change = await readLocalChange(join(repo.dir, "src"));
    expect(outline(change)).toEqual(EXPECTED);
    expect(change).toMatchObject({ title: "Add a feature", headSha: repo.git("rev-parse", "HEAD") });
    expect(await change.baseTip.listFiles()).toContain("upstream.ts");
    expect(await change.revisions.base.listFiles()).not.toContain("upstream.ts");
    expect(await change.revisions.head.listFiles()).not.toContain("gone.ts");
  });

  test("leaves everything in .git as it was", async () => {
    const repo = branchInProgress();
    repo.git("config", "core.splitIndex", "true");
    repo.git("update-index", "--split-index");
    const state = () =>
      readdirSync(join(repo.dir, ".git"), { recursive: true, withFileTypes: true })
        .filter((entry) => entry.isFile())
        .map((entry) => [entry.name, readFileSync(join(entry.parentPath, entry.name), "hex")]);
    const before = state();
    const change = await readLocalChange(repo.dir);
    await change.revisions.head.blame("src/a.ts", 1, 3);
    expect(outline(change)).toEqual(EXPECTED);
    expect(state()).toEqual(before);
  });

  test("never shows an ignored file, or one behind a link that leads out", async () => {
    const repo = branchInProgress();
    const outside = temporaryFolder();
    writeFileSync(join(outside, "file"), "HIDDEN\n");
    const links = { "to-env": ".env", "to-git": ".git/config", out: join(outside, "file"), folder: outside };
    for (const [name, target] of Object.entries({ ...links, inside: "src/a.ts" })) {
      symlinkSync(target, join(repo.dir, name));
    }
    const { files, revisions } = await readLocalChange(repo.dir);
    const { head } = revisions;
    expect(JSON.stringify(files)).not.toContain("HIDDEN");
    expect(await head.readFile(".env", 100)).toBeNull();
    expect(await head.readFile("build/out.js", 100)).toBeNull();
    expect(String(await head.readFile("inside", 100))).toBe("one\n\n2\n");
    for (const path of ["to-env", "to-git", "out", "folder/file"]) {
      await expect(head.readFile(path, 1000)).rejects.toThrow("symbolic link");
    }
    for (const path of [
      undefined,
      ".env",
      "build",
      "build/out.js",
      "to-env",
      "out",
      "folder",
      "folder/file",
    ]) {
      expect(await head.search(["HIDDEN"], { path, maxMatches: 5 })).toEqual([]);
    }
    expect(await head.search(["untracked"], { maxMatches: 5 })).toHaveLength(1);
    await expect(head.blame(".env", 1, 1)).rejects.toThrow("no file");
  });

  test("runs no program that the config names, and ignores the user's diff settings", async () => {
    const repo = branchInProgress();
    const hooks = temporaryFolder();
    const program = join(hooks, "post-index-change");
    writeFileSync(program, `#!/bin/sh\ntouch ${hooks}/ran\n`);
    chmodSync(program, 0o755);
    writeFileSync(join(repo.dir, ".git/info/attributes"), "* filter=a=b diff=d\n*.ts filter=p\n");
    const programs =
      "core.fsmonitor core.pager diff.external diff.d.textconv diff.d.command filter.a=b.clean filter.p.process";
    for (const key of programs.split(" ")) repo.git("config", key, program);
    const settings = `core.hooksPath=${hooks} filter.p.required=true color.ui=always color.grep=always color.diff=always
      diff.noprefix=true diff.relative=true diff.context=0 diff.renames=false diff.suppressBlankEmpty=true grep.column=true
      blame.ignoreRevsFile=absent`;
    for (const setting of settings.split(/\s+/)) repo.git("config", ...setting.split("="));

    const change = await readLocalChange(join(repo.dir, "src"));
    expect(outline(change)).toEqual(EXPECTED);
    for (const snapshot of Object.values(change.revisions)) {
      expect(await snapshot.search(["one"], { maxMatches: 1 })).toEqual([
        { path: "src/a.ts", line: 1, text: "one" },
      ]);
      expect(await snapshot.blame("src/a.ts", 1, 3)).toHaveLength(3);
      expect(await snapshot.log("src/a.ts", 5)).toHaveLength(1);
      expect(String(await snapshot.readFile("src/a.ts", 100))).toContain("one");
    }
    expect(existsSync(join(hooks, "ran"))).toBe(false);
  });

  test("works in a linked worktree, beside a nested repository", async () => {
    const repo = branchInProgress();
    const linked = join(temporaryFolder(), "linked");
    repo.git("worktree", "add", "--quiet", "--detach", linked, "feature");
    repo.git("init", "--quiet", join(linked, "nested"));
    writeFileSync(join(linked, "empty"), "");
    expect((await readLocalChange(linked)).files.map((file) => file.path)).toEqual(["committed.ts", "empty"]);
  });

  test("compares with the remote's default branch before a local main", async () => {
    const repo = branchInProgress();
    repo.git("update-ref", "refs/remotes/origin/trunk", "feature");
    repo.git("symbolic-ref", "refs/remotes/origin/HEAD", "refs/remotes/origin/trunk");
    expect(outline(await readLocalChange(repo.dir))).toEqual(EXPECTED.slice(1));
    expect(outline(await readLocalChange(repo.dir, "main"))).toEqual(EXPECTED);
  });

  test("says what is wrong with a call", async () => {
    const fails = async (dir, base, message) => {
      const error = await readLocalChange(dir, base).catch((thrown) => thrown);
      expect(error).toBeInstanceOf(UsageError);
      expect(error.message).toContain(message);
    };
    expect(await openLocalRepository(temporaryFolder())).toBeNull();
    await fails(temporaryFolder(), undefined, "not in a git repository");
    const repo = createRepository();
    await fails(repo.dir, undefined, "no commits yet");
    repo.commit({ a: "1" });
    await fails(repo.dir, "nope", 'no branch, tag or commit "nope"');
    await fails(repo.dir, "--all", "not the name of a branch");
    repo.git("branch", "--move", "trunk");
    await fails(repo.dir, undefined, "Name it with --base");
    repo.git("switch", "--quiet", "--orphan", "other");
    repo.commit({ b: "1" });
    await fails(repo.dir, "trunk", "shares no history");
  });
});
