import { type ChildProcess, spawn } from "node:child_process";
import { devNull } from "node:os";
import { formatBytes, oneLine, shorten } from "../text/phrases.ts";
import { RepositoryError } from "./snapshot.ts";

const DEFAULT_TIMEOUT_MS = 60_000;
const DEFAULT_MAX_BYTES = 128 * 2 ** 20;
const MAX_STDERR_LENGTH = 8192;

// What finds git, its user's ignore rules and trusted folders, a proxy and certificates. Keys stay behind.
const INHERITED =
  /^(PATH|PATHEXT|HOME|USERPROFILE|HOMEDRIVE|HOMEPATH|SYSTEMROOT|TMPDIR|TEMP|TMP|SUDO_UID|XDG_CONFIG_HOME|DEVELOPER_DIR|(HTTPS?|ALL|NO)_PROXY|SSL_CERT_(FILE|DIR)|GIT_(EXEC_PATH|SSL_CAINFO|SSL_CAPATH|CEILING_DIRECTORIES|CONFIG_(GLOBAL|SYSTEM|NOSYSTEM)))$/i;

const VARIABLES = {
  LC_ALL: "C",
  // No protocol is allowed, so a partial clone cannot start a transport to fetch what it lacks.
  GIT_ALLOW_PROTOCOL: "",
  GIT_ASKPASS: "",
  GIT_LITERAL_PATHSPECS: "1",
  GIT_NO_LAZY_FETCH: "1",
  GIT_NO_REPLACE_OBJECTS: "1",
  GIT_OPTIONAL_LOCKS: "0",
  GIT_TERMINAL_PROMPT: "0",
};

const CONFIG = {
  "color.ui": "false",
  "core.alternateRefsCommand": "",
  "core.fsmonitor": "",
  "core.hooksPath": devNull,
  "core.quotePath": "true",
  "credential.helper": "",
  "diff.suppressBlankEmpty": "false",
  "gc.auto": "0",
  "i18n.logOutputEncoding": "UTF-8",
  "log.follow": "false",
  "log.showSignature": "false",
  "maintenance.auto": "false",
  "submodule.recurse": "false",
};

/** Marks a bare repository of ours. Left to look for it, git would take a damaged one for a folder of any repository above. */
export const BARE_SUFFIX = ".tribunal-git";

/** For every command that prints a patch: no program from the config runs, and the form is always the same. */
export const PATCH_OPTIONS = [
  "--patch",
  "--unified=3",
  "--find-renames",
  "-l3000",
  "--no-color",
  "--no-ext-diff",
  "--no-textconv",
  "--no-relative",
  "--src-prefix=a/",
  "--dst-prefix=b/",
  "--submodule=short",
  "--ignore-submodules=dirty",
] as const;

export interface GitOptions {
  input?: string | Uint8Array;
  /** Passed in the environment, so a value shows in no list of processes. */
  config?: Record<string, string>;
  variables?: Record<string, string>;
  /** Kept out of error messages, which may repeat what a server said. */
  secrets?: string[];
  timeoutMs?: number;
  maxBytes?: number;
  /** Exit codes besides 0 that are an answer, such as 1 for "no match". */
  answers?: number[];
  signal?: AbortSignal;
}

/** Git ran and failed. */
export class GitError extends RepositoryError {
  override readonly name = "GitError";
}

export async function runGit(
  dir: string,
  args: readonly string[],
  options: GitOptions = {},
): Promise<Buffer> {
  const chunks: Buffer[] = [];
  for await (const chunk of streamGit(dir, args, options)) chunks.push(chunk);
  return Buffer.concat(chunks);
}

/** Git's output as text, without the final line break. */
export async function gitText(dir: string, args: readonly string[], options?: GitOptions): Promise<string> {
  return (await runGit(dir, args, options)).toString().replace(/\n$/, "");
}

/** Git's output as it comes. Leaving the loop early ends the process. */
export async function* streamGit(
  dir: string,
  args: readonly string[],
  options: GitOptions = {},
): AsyncGenerator<Buffer> {
  const { timeoutMs = DEFAULT_TIMEOUT_MS, maxBytes = DEFAULT_MAX_BYTES, answers = [], signal } = options;
  signal?.throwIfAborted();
  const location = ["-C", dir, ...(dir.endsWith(BARE_SUFFIX) ? ["--git-dir=."] : [])];
  const child = spawn("git", ["--no-pager", ...location, ...args], {
    env: environmentFor(options),
    // A fetch starts helpers, which can only be ended along with it in a process group of its own.
    detached: args[0] === "fetch" && process.platform !== "win32",
    windowsHide: true,
  });
  const ended = new Promise<number | null | Error>((resolve) =>
    child.on("error", resolve).on("close", resolve),
  );
  let stderr = "";
  child.stderr.on("data", (chunk) => {
    if (stderr.length < MAX_STDERR_LENGTH) stderr += chunk;
  });
  // Git may exit before it has read its input; the exit code then says why.
  child.stdin.on("error", () => {}).end(options.input);

  let timedOut = false;
  const stop = (): void => kill(child);
  const timer = setTimeout(() => {
    timedOut = true;
    stop();
  }, timeoutMs);
  signal?.addEventListener("abort", stop);
  try {
    let size = 0;
    for await (const chunk of child.stdout) {
      size += chunk.length;
      if (size > maxBytes) throw new RepositoryError(`git ${args[0]} gave over ${formatBytes(maxBytes)}.`);
      yield chunk;
    }
    const outcome = await ended;
    signal?.throwIfAborted();
    if (timedOut) throw new RepositoryError(`git ${args[0]} took over ${timeoutMs / 1000} seconds.`);
    if (outcome instanceof Error) {
      throw new RepositoryError(`Cannot run git (${outcome.message}). Install git and put it on the PATH.`);
    }
    if (outcome !== 0 && !answers.includes(outcome ?? -1)) {
      const cause = (options.secrets ?? []).reduce((text, secret) => text.replaceAll(secret, "***"), stderr);
      throw new GitError(`git ${args[0]} failed: ${shorten(oneLine(cause), 500) || "it was stopped."}`);
    }
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener("abort", stop);
    stop();
    await ended;
  }
}

function kill(child: ChildProcess): void {
  if (child.pid === undefined || child.exitCode !== null || child.signalCode !== null) return;
  try {
    process.kill(-child.pid, "SIGKILL");
  } catch {
    // It leads no process group.
    child.kill("SIGKILL");
  }
}

function environmentFor({ config, variables }: GitOptions): NodeJS.ProcessEnv {
  const entries = Object.entries({ ...CONFIG, ...config });
  return {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => INHERITED.test(name))),
    ...VARIABLES,
    ...variables,
    GIT_CONFIG_COUNT: String(entries.length),
    ...Object.fromEntries(
      entries.flatMap(([key, value], index) => [
        [`GIT_CONFIG_KEY_${index}`, key],
        [`GIT_CONFIG_VALUE_${index}`, value],
      ]),
    ),
  };
}
