import { lstatSync } from "node:fs";
import { mkdir, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { repositoryFiles } from "../../config/discover.ts";
import { type LoadedConfig, loadConfig } from "../../config/load-config.ts";
import { readOperatorDefaults } from "../../config/operator-defaults.ts";
import { messageOf, UsageError } from "../../errors.ts";
import type { Snapshot } from "../../repository/snapshot.ts";
import { describeProblem } from "../../text/problem.ts";
import { terminalText } from "../../text/terminal.ts";
import { section } from "../config/lines.ts";
import { commandEnvironment } from "../environment.ts";
import { requireRepository } from "../local-config.ts";
import { planFiles } from "./plan.ts";
import { surveyRepository } from "./survey.ts";

export async function initialise({ force = false }: { force?: boolean }): Promise<void> {
  const { root, workingTree } = await requireRepository(process.cwd());
  const paths = await workingTree.listFiles();
  const ownFiles = repositoryFiles(paths);
  const converted = await loadPeersAlone(workingTree, new Set(ownFiles.map(({ path }) => path)));
  const peers = converted.layers.filter(({ origin }) => origin === "peer");

  // A config under another spelling, such as config.yaml, is the same file to Tribunal.
  const existingName = (path: string): string =>
    ownFiles.find((own) => own.path.toLowerCase().replace(/\.yaml$/, ".yml") === path.toLowerCase())?.path ??
    path;
  const files = new Map(
    [...planFiles(surveyRepository(paths), peers)].map(([path, text]) => [existingName(path), text]),
  );
  refuseToHarm(root, [...files.keys()], force);
  for (const [path, text] of files) await write(root, path, text);

  const lines = [
    ...section("Wrote", [...files.keys()]),
    ...section(
      "Converted, and no longer read",
      peers.map(({ file }) => file),
    ),
    ...section("Not carried over", [...converted.problems, ...converted.notCarriedOver].map(describeProblem)),
    "",
    "Read the files, then commit them: a review takes its config from the base branch.",
  ];
  console.log(terminalText(lines.join("\n").trim()));
}

/** Other reviewers' files count only where Tribunal has none, so its own are hidden. */
async function loadPeersAlone(tree: Snapshot, hidden: Set<string>): Promise<LoadedConfig> {
  const listFiles = async (): Promise<string[]> =>
    (await tree.listFiles()).filter((path) => !hidden.has(path));
  return loadConfig({
    operator: await readOperatorDefaults(await commandEnvironment()),
    base: { ...tree, listFiles },
  });
}

/** Checks every file before any is written. */
function refuseToHarm(root: string, paths: string[], force: boolean): void {
  const existing = new Set<string>();
  for (const path of paths) {
    const parts = path.split("/");
    for (const step of parts.map((_, index) => parts.slice(0, index + 1).join("/"))) {
      const stats = lstatSync(join(root, step), { throwIfNoEntry: false });
      // Writing through a link could change a file outside the repository.
      if (stats && !(step === path ? stats.isFile() : stats.isDirectory())) {
        const wanted = step === path ? "file" : "folder";
        throw new UsageError(`${step} is not a plain ${wanted}, so nothing was written. Move it away.`);
      }
      if (stats && step === path) existing.add(path);
    }
  }
  if (existing.size === 0 || force) return;
  const heading = "Nothing was written, because these files exist. Use --force to overwrite them.";
  throw new UsageError(
    section(heading, [...existing])
      .join("\n")
      .trim(),
  );
}

async function write(root: string, path: string, text: string): Promise<void> {
  try {
    await mkdir(dirname(join(root, path)), { recursive: true });
    await writeFile(join(root, path), text);
  } catch (error) {
    throw new UsageError(`Cannot write ${path}: ${messageOf(error)}. Make the folder writable.`);
  }
}
