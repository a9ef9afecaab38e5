// Compiles src/ into dist/ and copies the prompts, rules and styles that the code reads at run time.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, rmSync, writeFileSync } from "node:fs";
import { BUILD_STAMP, install, root } from "./checkout.js";

const compiler = `${root}node_modules/typescript/bin/tsc`;

// `npm install --global` from a git URL runs this script without the development dependencies.
if (!existsSync(compiler)) install("--ignore-scripts");

rmSync(`${root}dist`, { recursive: true, force: true });
execFileSync(process.execPath, [compiler], { cwd: root, stdio: ["ignore", 2, 2] });
cpSync(`${root}src`, `${root}dist`, { recursive: true, filter: (path) => !/\.tsx?$/.test(path) });
writeFileSync(BUILD_STAMP, "");
