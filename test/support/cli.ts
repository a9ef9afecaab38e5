import { execFile } from "node:child_process";
import { tmpdir } from "node:os";
import { fileURLToPath } from "node:url";

export const BIN = fileURLToPath(new URL("../../bin/tribunal.js", import.meta.url));

interface Invocation {
  cwd?: string;
  env?: Record<string, string | undefined>;
  input?: string | Buffer;
}

/** Runs the built command with none of the developer's own keys or settings. */
export function tribunal(args: string[], { cwd = tmpdir(), env = {}, input = "" }: Invocation = {}) {
  return new Promise<{ code: number | null; stdout: string; stderr: string }>((resolve) => {
    const options = { cwd, env: { PATH: process.env.PATH, ...env }, maxBuffer: 2 ** 28, timeout: 120_000 };
    const child = execFile(process.execPath, [BIN, ...args], options, (_error, stdout, stderr) =>
      resolve({ code: child.exitCode, stdout, stderr }),
    );
    // A command that refuses its input stops reading it.
    child.stdin?.on("error", () => {}).end(input);
  });
}
