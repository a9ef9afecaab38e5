import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];

/** The Chromium on PATH, or else the one that Playwright installed. The caller closes it. */
export function launchChromium() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const onPath = NAMES.flatMap((name) => folders.map((folder) => join(folder, name)));
  const executablePath = [...onPath, chromium.executablePath()].find((path) => existsSync(path));
  if (!executablePath) {
    throw new Error("Chromium was not found. Install it, or run `npx playwright-core install chromium`.");
  }
  return chromium.launch({ executablePath });
}
