// Lets `npm start`, `npm test` and the demo work on a bare clone: installs and builds what is missing or stale.
import { readdirSync, statSync } from "node:fs";
import { BUILD_STAMP, install, root } from "./checkout.js";

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (modified(`${root}node_modules/.package-lock.json`) < modified(`${root}package-lock.json`)) install();

const sources = readdirSync(`${root}src`, { recursive: true }).map((path) => `${root}src/${path}`);
if (sources.some((path) => modified(path) > modified(BUILD_STAMP))) await import("./build.js");
