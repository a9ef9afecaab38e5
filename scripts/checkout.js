import { execSync } from "node:child_process";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));
export const BUILD_STAMP = `${root}dist/.built`;

/** Installs the locked dependencies. Output goes to standard error, which keeps a command's own result clean. */
export function install(flags = "") {
  execSync(`npm ci --include=dev --global=false ${flags}`, { cwd: root, stdio: ["ignore", 2, 2] });
}
