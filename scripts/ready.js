// Lets `npm start`, `npm test` and the demo work on a bare clone: installs and builds what is missing or stale.
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { BUILD_STAMP, install, root } from "./checkout.js";

const packagesOf = (path) => (existsSync(path) ? JSON.parse(readFileSync(path, "utf8")).packages : {});
const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

const installed = packagesOf(`${root}node_modules/.package-lock.json`);
const locked = Object.entries(packagesOf(`${root}package-lock.json`));
if (
  locked.some(([name, { optional, version }]) => name && !optional && installed[name]?.version !== version)
) {
  install();
}

const sources = readdirSync(`${root}src`, { recursive: true }).map((path) => `${root}src/${path}`);
if (sources.some((path) => modified(path) > modified(BUILD_STAMP))) await import("./build.js");
