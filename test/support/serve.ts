import { spawn } from "node:child_process";
import { tmpdir } from "node:os";
import { createInterface } from "node:readline";
import { BIN } from "./cli.ts";

/** Starts the built service on a free loopback port. The caller stops it. */
export function serve(env: Record<string, string | undefined>, args: string[] = []) {
  return startListening([BIN, "serve", "--host", "127.0.0.1", "--port", "0", ...args], env);
}

/** Runs Node until it logs a JSON line whose `msg` starts with "Listening". */
export async function startListening(args: string[], env: Record<string, string | undefined>) {
  const child = spawn(process.execPath, args, {
    cwd: tmpdir(),
    env: { PATH: process.env.PATH, ...env },
    stdio: ["ignore", "ignore", "pipe"],
  });
  const lines: string[] = [];
  const exited = new Promise<number | null>((resolve) => child.on("close", resolve));
  const url = await new Promise<string>((resolve, reject) => {
    createInterface(child.stderr).on("line", (line) => {
      lines.push(line);
      const address = /"msg":"Listening on ([^"]+)"/.exec(line)?.[1];
      if (address) resolve(address);
    });
    exited.then((code) => reject(new Error(`The server exited with ${code}:\n${lines.join("\n")}`)));
  });
  const stop = (signal: NodeJS.Signals = "SIGTERM") => {
    child.kill(signal);
    return exited;
  };
  return { url, lines, pid: child.pid!, stop };
}
