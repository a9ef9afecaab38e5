import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

/** Contents by path. Null deletes the file. */
export type Files = Record<string, string | Uint8Array | null>;
export type TestRepository = ReturnType<typeof createRepository>;

const ENVIRONMENT = {
  PATH: process.env.PATH,
  GIT_CONFIG_GLOBAL: "/dev/null",
  GIT_CONFIG_NOSYSTEM: "1",
  GIT_AUTHOR_NAME: "author",
  GIT_AUTHOR_EMAIL: "author@example.com",
  GIT_COMMITTER_NAME: "author",
  GIT_COMMITTER_EMAIL: "author@example.com",
};

const folders: string[] = [];
const removeFolders = () => {
  for (const folder of folders.splice(0)) rmSync(folder, { recursive: true, force: true });
};
// Vitest ends its workers without an exit event; benchmarks use this file without Vitest.
if ("__vitest_worker__" in globalThis) (await import("vitest")).afterAll(removeFolders);
else process.once("exit", removeFolders);

/** An empty folder that is removed after the tests. */
export function temporaryFolder(): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "tribunal-test-")));
  folders.push(folder);
  return folder;
}

/** A real repository on branch `main`, with no commit yet. */
export function createRepository() {
  const dir = temporaryFolder();
  /** Gives git's output without the final line break. */
  const git = (...args: string[]): string =>
    execFileSync("git", args, { cwd: dir, env: ENVIRONMENT, stdio: "pipe", maxBuffer: 2 ** 28 })
      .toString()
      .replace(/\n$/, "");
  const write = (files: Files): void => {
    for (const [path, content] of Object.entries(files)) {
      const target = join(dir, path);
      if (content === null) {
        rmSync(target, { force: true });
        continue;
      }
      mkdirSync(dirname(target), { recursive: true });
      writeFileSync(target, content);
    }
  };
  const commit = (files: Files, message = "Change files"): string => {
    write(files);
    git("add", "--all");
    git("-c", "maintenance.auto=false", "commit", "--quiet", "--allow-empty", "--message", message);
    return git("rev-parse", "HEAD");
  };
  git("init", "--quiet", "--initial-branch=main");
  return { dir, write, commit, git };
}
