import { chmodSync, rmSync, symlinkSync } from "node:fs";
import { createTwoFilesPatch } from "diff";
import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { canCarryComment } from "../../src/diff/file-diff.ts";
import { fingerprint } from "../../src/diff/fingerprint.ts";
import { MAX_PATCH_BYTES, parseDiff } from "../../src/diff/parse-diff.ts";
import { createRepository, type Files } from "../support/git.ts";

const numbered = (count: number) =>
  Array.from({ length: count }, (_, index) => `line ${index + 1}\n`).join("");

function gitDiff(before: Files, after: Files, ...flags: string[]) {
  const repository = createRepository();
  repository.commit(before);
  repository.commit(after);
  return `${repository.git("diff", "-M", ...flags, "HEAD~", "HEAD")}\n`;
}

const changes = (diff: string | Uint8Array) =>
  parseDiff(diff).flatMap(({ path, hunks }) =>
    hunks.flatMap(({ lines }) =>
      lines
        .filter(({ kind }) => kind !== "context")
        .map((line) => [path, line.oldLine, line.newLine, line.text]),
    ),
  );

describe("diffs made by git", () => {
  test.each(["my docs/read me.ts", "café/订单.py", 'say "hi".js', "a/b/c.js", "tab\there.js"])(
    "keep the path %j",
    (path) => {
      expect(changes(gitDiff({ [path]: "a\n" }, { [path]: "b\n" }))).toEqual([
        [path, 1, null, "a"],
        [path, null, 1, "b"],
      ]);
    },
  );

  test.each([
    [
      "no final newline",
      "a\nb",
      "a\nc",
      [
        [2, null, "b"],
        [null, 2, "c"],
      ],
    ],
    [
      "a last hunk of deletions",
      numbered(12),
      numbered(10),
      [
        [11, null, "line 11"],
        [12, null, "line 12"],
      ],
    ],
    [
      "lines that look like headers",
      "-- a\nx\n",
      "++ b\nx\n",
      [
        [1, null, "-- a"],
        [null, 1, "++ b"],
      ],
    ],
    ["a diff inside a file", "x\n", "x\ndiff --git a/y b/y\n", [[null, 2, "diff --git a/y b/y"]]],
    [
      "CRLF",
      "a\r\nb\r\n",
      "a\r\nc\r\n",
      [
        [2, null, "b"],
        [null, 2, "c"],
      ],
    ],
  ])("number lines exactly with %s", (_name, before, after, expected) => {
    for (const flags of [[], ["-U0"], ["--no-prefix"]]) {
      expect(changes(gitDiff({ f: before }, { f: after }, ...flags))).toEqual(
        expected.map((row) => ["f", ...row]),
      );
    }
  });

  test("say why a file has nothing to read", () => {
    const repository = createRepository();
    repository.commit({ "old.js": numbered(5), "run.sh": "true\n" });
    chmodSync(`${repository.dir}/run.sh`, 0o755);
    repository.commit({
      "old.js": null,
      "new.js": numbered(5),
      "empty.js": "",
      blob: Buffer.from([0, 1, 2]),
    });

    for (const flags of [[], ["--binary"]]) {
      const files = parseDiff(repository.git("diff", "-M", ...flags, "HEAD~", "HEAD"));
      expect(files.map(({ path, previousPath, absence }) => [path, previousPath, absence])).toEqual([
        ["blob", null, { reason: "binary file", unread: false }],
        ["empty.js", null, { reason: "empty file", unread: false }],
        ["new.js", "old.js", { reason: "renamed without changes", unread: false }],
        ["run.sh", null, { reason: "only its mode changed", unread: false }],
      ]);
    }
  });

  test("list a file that became a link once, with both of its ends", () => {
    const repository = createRepository();
    repository.commit({ f: "a\n" });
    rmSync(`${repository.dir}/f`);
    symlinkSync("g", `${repository.dir}/f`);
    const diff = `${repository.git("diff")}\n`;
    expect(parseDiff(diff)).toMatchObject([{ path: "f", status: "modified" }]);
    expect(changes(diff)).toEqual([
      ["f", 1, null, "a"],
      ["f", null, 1, "g"],
    ]);
  });

  test("do not pass off the last of several patches to a file as all of its change", () => {
    const repository = createRepository();
    repository.commit({ f: "a\n" });
    repository.commit({ f: "a\nb\n" });
    repository.commit({ f: "a\nb\nc\n", g: "d\n" });
    expect(parseDiff(`${repository.git("format-patch", "--stdout", "-2")}\n`)).toMatchObject([
      { path: "f", hunks: [], absence: { unread: true, reason: expect.stringContaining("git diff") } },
      { path: "g", absence: null },
    ]);
  });

  test("are read from git format-patch", () => {
    const repository = createRepository();
    repository.commit({ f: "a\n" });
    repository.commit({ f: "a\nb\n" });
    expect(changes(`${repository.git("format-patch", "--stdout", "-1")}\n`)).toEqual([["f", null, 2, "b"]]);
  });
});

describe("a saved diff", () => {
  const diff = gitDiff({ "a.js": "tea\n", "b.js": "x\n" }, { "a.js": "café\n", "b.js": "thé\n" });

  test.each([
    ["with a byte-order mark", Buffer.from(`\ufeff${diff}`)],
    ["as UTF-16 with CRLF", Buffer.from(`\ufeff${diff.replaceAll("\n", "\r\n")}`, "utf16le")],
    ["in a legacy code page", Buffer.from(diff, "latin1")],
    [
      "with one file in a legacy code page",
      Buffer.concat([Buffer.from(diff.slice(0, -2)), Buffer.from("é\n", "latin1")]),
    ],
  ])("reads the same %s", (_name, bytes) => {
    expect(parseDiff(bytes)).toEqual(parseDiff(diff));
  });

  test("that is cut off loses only the last file, and says so", () => {
    const [first, second] = parseDiff(diff.slice(0, diff.lastIndexOf("-x")));
    expect(first).toEqual(parseDiff(diff)[0]);
    expect(second).toMatchObject({ path: "b.js", hunks: [], absence: { unread: true } });
  });

  test("lists a patch past the size limit as unread", () => {
    const huge = gitDiff(
      { "b.js": "x\n" },
      { "a.js": "0123456789\n".repeat(MAX_PATCH_BYTES / 10), "b.js": "y\n" },
    );
    expect(parseDiff(huge).map(({ path, absence }) => [path, absence?.reason])).toEqual([
      ["a.js", "its patch is over 2 MB"],
      ["b.js", undefined],
    ]);
  });
});

const text = fc.array(fc.constantFrom("a", "b", "", "-- c", "++ d", "@@ -1 +1 @@", "\\ e", " f"), {
  maxLength: 30,
});

test("every line's number points at that line in its file", async () => {
  await fc.assert(
    fc.property(text, text, (before, after) => {
      const patch = createTwoFilesPatch("a/f", "b/f", `${before.join("\n")}\n`, `${after.join("\n")}\n`);
      for (const line of parseDiff(patch).flatMap(({ hunks }) => hunks.flatMap(({ lines }) => lines))) {
        if (line.oldLine) expect(before[line.oldLine - 1] ?? "").toBe(line.text);
        if (line.newLine) expect(after[line.newLine - 1] ?? "").toBe(line.text);
      }
    }),
  );
});

test("no text makes the parser throw", async () => {
  const line = fc.constantFrom(
    "diff --git a/f b/f",
    "--- a/f",
    "+++ b/f",
    "@@ -1,2 +1 @@",
    "@@",
    "+x",
    "-y",
    " z",
    "",
    '--- "\\3',
  );
  await fc.assert(
    fc.property(fc.array(line), (lines) => Array.isArray(parseDiff(lines.join("\n")))),
    { numRuns: 2000 },
  );
});

test("a comment fits only within one hunk", () => {
  const after = numbered(40).replace("line 5\n", "five\n").replace("line 30\n", "thirty\n");
  const [file] = parseDiff(gitDiff({ f: numbered(40) }, { f: after }));
  const fits = (line: number, endLine: number) => canCarryComment(file!, { side: "head", line, endLine });
  expect([fits(2, 8), fits(30, 30), fits(9, 9), fits(5, 30), fits(6, 5)]).toEqual([
    true,
    true,
    false,
    false,
    false,
  ]);
});

test("a fingerprint survives a rebase, but not a moved edit", () => {
  const print = (base: string, after: string) =>
    fingerprint(parseDiff(gitDiff({ f: base }, { f: base.replace(after, `${after}return;\n`) }))[0]!);
  const original = print(numbered(20), "line 10\n");
  expect(print(`header\n${numbered(20).replace("line 8\n", "eight\n")}`, "line 10\n")).toBe(original);
  expect(print(numbered(20), "line 15\n")).not.toBe(original);
});
