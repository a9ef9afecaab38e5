import { spawnSync } from "node:child_process";
import { basename, dirname } from "node:path";

/** Whether git tracks a file. If so it came with the code under review, and must not be taken for the user's own. */
export function isTracked(path: string): boolean {
  const listing = [
    "-c",
    "core.fsmonitor=",
    "ls-files",
    "--error-unmatch",
    "--",
    `:(icase,literal)${basename(path)}`,
  ];
  return spawnSync("git", listing, { cwd: dirname(path), stdio: "ignore" }).status === 0;
}
