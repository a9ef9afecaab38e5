import { basename, join, resolve } from "node:path";
import { MAX_DIFF_BYTES } from "../../src/diff/parse-diff.ts";
import { readCases } from "../../src/evaluation/cases.ts";
import { readUserFile } from "../../src/text/read-file.ts";
import { temporaryFolder } from "../../test/support/git.ts";
import { filesFromDiff } from "../../test/support/github/from-diff.ts";
import { type Files, initBare, writeCommit } from "../../test/support/github/git.ts";

export interface Commits {
  dir: string;
  base: string;
  head: string;
}

export interface Sample {
  name: string;
  title: string;
  diff: Uint8Array;
  /** A repository in which git finds this diff. What the diff does not show is filled with comments. */
  commits: Commits;
}

export async function readSamples(dir: string, extraDiffs: string[]) {
  const fromCaller = (path: string) => resolve(process.env.INIT_CWD ?? ".", path);
  const sample = ({ name, title, diff }: Omit<Sample, "commits">): Sample => ({
    name,
    title,
    diff,
    commits: commit(filesFromDiff(diff)),
  });
  const extras = await Promise.all(
    extraDiffs.map(async (file) =>
      sample({
        name: basename(file),
        title: basename(file),
        diff: await readUserFile(fromCaller(file), MAX_DIFF_BYTES),
      }),
    ),
  );
  return { samples: (await readCases(fromCaller(dir))).map(sample), extras };
}

export function commit(files: { base: Files; head: Files }): Commits {
  const dir = join(temporaryFolder(), "sample.git");
  initBare(dir, "main");
  const common = { author: "author", message: "Change files" };
  const base = writeCommit(dir, ["refs/heads/main"], { ...common, parents: [], files: files.base });
  const head = writeCommit(dir, ["refs/heads/change"], { ...common, parents: [base], files: files.head });
  return { dir, base, head };
}
