import { execFileSync } from "node:child_process";
import { openLocalRepository } from "../../../src/repository/local.ts";
import { mineHistory } from "../../../src/rules/mining/mine.ts";
import { createRepository, type TestRepository } from "../../support/git.ts";

export interface Commit {
  files: Record<string, string>;
  message: string;
  author?: string;
}

/** Writes a whole history with one git process, and checks it out. */
export function repositoryWith(commits: Iterable<Commit>): TestRepository {
  const repository = createRepository();
  const data = (text: string) => `data ${Buffer.byteLength(text)}\n${text}\n`;
  const input = Array.from(commits, ({ files, message, author = "author" }, index) => {
    const header = `commit refs/heads/main\ncommitter ${author} <${author}@example.com> ${1_700_000_000 + index * 3600} +0000\n`;
    const changes = Object.entries(files).map(([path, text]) => `M 100644 inline ${path}\n${data(text)}`);
    return Buffer.from(header + data(message) + changes.join(""));
  });
  execFileSync("git", ["fast-import", "--quiet"], {
    cwd: repository.dir,
    env: { PATH: process.env.PATH },
    input: Buffer.concat(input),
  });
  repository.git("reset", "--quiet", "--hard");
  return repository;
}

/** For each pair, a commit that adds the faulty code in a file of its own, and one that fixes it. */
export function fixes(
  extension: string,
  pairs: string[][],
  message = "Fix a fault",
  folder = "src",
): Commit[] {
  return pairs.flatMap(([before, after], index) => {
    const path = `${folder}/part${index}.${extension}`;
    return [
      { files: { [path]: `${before}\n` }, message: "Add a part" },
      { files: { [path]: `${after}\n` }, message },
    ];
  });
}

/** Fills `@` in both templates with each value. */
export const each = (values: string[], before: string, after: string) =>
  values.map((value) => [before, after].map((template) => template.replaceAll("@", () => value)));

export const RADIX = each(
  ["page", "request.query.limit", 'read("size").trim()'],
  "const value = parseInt(@);",
  "const value = parseInt(@, 10);",
);

export async function mine(...repositories: TestRepository[]) {
  const opened = await Promise.all(repositories.map(({ dir }) => openLocalRepository(dir)));
  return mineHistory(
    opened.map((local, index) => ({ name: `shop${index}`, root: local!.root, tree: local!.workingTree })),
  );
}
