#!/usr/bin/env node
// Plain JavaScript that checks the version before it imports anything: on an older Node the SQLite
// driver crashes the process without a message.
import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { constants } from "node:os";
import { fileURLToPath } from "node:url";

const SHIPPED_NODE = "24.21.0";
const [major, minor] = process.versions.node.split(".").map(Number);

if (major < 22 || (major === 22 && minor < 12)) runUnderShippedNode();
else {
  if (process.argv[2] === "serve") boundYoungHeap();
  await import("../dist/cli/main.js");
}

// On a large machine V8 lets its young generation take some 200 MB, and only a start-up flag bounds it.
function boundYoungHeap() {
  const isSet = `${process.execArgv} ${process.env.NODE_OPTIONS}`.includes("--max-semi-space-size");
  // Replacing the process keeps its id and its streams, but not a supervisor's message channel.
  if (isSet || process.send || process.platform === "win32") return;
  const flags = [...process.execArgv, "--max-semi-space-size=16"];
  process.execve?.(process.execPath, [process.execPath, ...flags, ...process.argv.slice(1)], process.env);
}

function runUnderShippedNode() {
  console.error(
    `tribunal: Node ${process.versions.node} is too old (22.12 or newer is needed); using Node ${SHIPPED_NODE}.`,
  );
  const script = [fileURLToPath(import.meta.url), ...process.argv.slice(2)];
  const installed = fileURLToPath(new URL("../node_modules/node/bin/node", import.meta.url));
  const child = existsSync(installed)
    ? spawn(installed, script, { stdio: "inherit" })
    : spawn("npx", ["--yes", `--package=node@${SHIPPED_NODE}`, "--", "node", ...script], {
        stdio: "inherit",
      });

  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => child.kill(signal));
  child.on("error", (error) => {
    console.error(`tribunal: could not start Node ${SHIPPED_NODE} (${error.message}). Install Node 24.`);
    process.exit(2);
  });
  child.on("exit", (code, signal) => process.exit(code ?? 128 + constants.signals[signal]));
}
