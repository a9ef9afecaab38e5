import { statSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { type Command, Option } from "commander";
import { parseConventionName } from "../../decisions/convention.ts";
import { formatExport, type Log, MAX_EXPORT_BYTES, parseExport } from "../../decisions/export-file.ts";
import { messageOf, UsageError } from "../../errors.ts";
import { CATEGORIES } from "../../findings/finding.ts";
import { fullName, parseRepositoryName } from "../../github/refs.ts";
import { listConventions, removeConvention } from "../../store/conventions.ts";
import { listDecisions, removeDecisions } from "../../store/decisions.ts";
import { importDecisions } from "../../store/import-decisions.ts";
import type { Store } from "../../store/store.ts";
import { counted } from "../../text/phrases.ts";
import { readUserFile } from "../../text/read-file.ts";
import { confirm } from "../decisions/confirm.ts";
import { describeConvention, describeDecision } from "../decisions/describe.ts";
import { commandEnvironment } from "../environment.ts";
import { ACTOR, DATABASE_REMEDY, findDatabase, warnIfNoDatabase, withStore } from "../store.ts";

interface Flags {
  file?: string;
  category?: string;
  remove?: string;
  clear?: boolean;
  yes?: boolean;
  export?: string;
  import?: string;
  json?: boolean;
  conventions?: boolean;
}

export function register(program: Command): void {
  const filters = ["file", "category", "conventions"];
  program
    .command("decisions")
    .description("List, remove, export and import a repository's decisions and conventions")
    .argument("<OWNER/REPO>")
    .option("-f, --file <path>", "only those whose path contains this")
    .option("-c, --category <name>", `only those of this category: ${CATEGORIES.join(", ")}`)
    .addOption(
      new Option(
        "--conventions",
        "only conventions; without it, --json and --clear leave them out",
      ).conflicts("category"),
    )
    .addOption(
      new Option(
        "--remove <id>",
        "remove a decision (12), so that its finding returns, or a convention (c12)",
      ).conflicts([...filters, "clear", "export", "import"]),
    )
    .addOption(
      new Option("--clear", "remove the listed decisions, after asking").conflicts(["export", "import"]),
    )
    .option("-y, --yes", "do not ask before --clear")
    .addOption(
      new Option("--export <file>", "write them as JSON; - is standard output").conflicts(["import", "json"]),
    )
    .addOption(
      new Option("--import <file>", "add those of an exported file; - is standard input").conflicts([
        ...filters,
        "json",
      ]),
    )
    .option("--json", "print those listed or removed as JSON")
    .addHelpText(
      "after",
      `
Examples:
  tribunal decisions acme/shop --file src/auth
  tribunal decisions acme/shop --remove 12
  tribunal decisions acme/shop --conventions --json
  docker compose exec tribunal tribunal decisions acme/shop --export - > decisions.json`,
    )
    .action(run);
}

async function run(name: string, flags: Flags): Promise<void> {
  const repository = fullName(parseRepositoryName(name)).toLowerCase();
  if (flags.yes && !flags.clear) throw new UsageError("--yes goes with --clear.");
  const database = await findDatabase(await commandEnvironment());
  if (flags.import) {
    const log = parseExport(flags.import, await readUserFile(flags.import, MAX_EXPORT_BYTES));
    warnIfNoDatabase(database, "create");
    const added = await withStore(database, "create", (store) =>
      importDecisions(store, { repository, actor: ACTOR }, log),
    );
    const known = sizeOf(log) - sizeOf(added);
    return console.log(`Imported ${amountOf(added)} into ${repository}; ${known} already there.`);
  }
  if (flags.export && database.lack)
    throw new UsageError(`${database.lack}, so nothing was exported. ${DATABASE_REMEDY}`);
  warnIfNoDatabase(database, "if present");
  await withStore(database, "if present", async (store) => {
    const decisions = await listDecisions(store.db, { repository });
    const log = filtered({ decisions, conventions: await listConventions(store.db, repository) }, flags);
    if (flags.export) return exportTo(flags.export, log);
    if (flags.remove !== undefined || flags.clear) return remove(store, repository, log, flags);
    if (flags.json)
      return console.log(JSON.stringify(flags.conventions ? log.conventions : log.decisions, null, 2));
    const entries = [...log.decisions.map(describeDecision), ...log.conventions.map(describeConvention)];
    const kind = flags.conventions ? "conventions" : "decisions";
    console.log(entries.join("\n\n") || `No ${kind} found for ${repository}.`);
  });
}

function filtered({ decisions, conventions }: Log, flags: Flags): Log {
  const category = flags.category?.trim().toLowerCase();
  if (category !== undefined && !CATEGORIES.some((known) => known === category)) {
    throw new UsageError(`There is no category "${flags.category}". Choose from ${CATEGORIES.join(", ")}.`);
  }
  const file = flags.file?.replaceAll("\\", "/").replace(/^\.\//, "").toLowerCase() ?? "";
  const isInFile = ({ path }: { path: string | null }): boolean => (path ?? "").toLowerCase().includes(file);
  const inCategory = decisions.filter(({ finding }) => finding.category === (category ?? finding.category));
  return {
    decisions: flags.conventions ? [] : inCategory.filter(isInFile),
    conventions: category === undefined ? conventions.filter(isInFile) : [],
  };
}

async function exportTo(file: string, log: Log): Promise<void> {
  if (file === "-") return void process.stdout.write(formatExport(log));
  if (sizeOf(log) === 0 && statSync(file, { throwIfNoEntry: false })?.size) {
    throw new UsageError(
      `There is nothing to export, so ${file} was kept as it is. Check the repository's name and the filters.`,
    );
  }
  await writeFile(file, formatExport(log)).catch((error: unknown) => {
    throw new UsageError(`Cannot write ${file}: ${messageOf(error)}. Choose another path.`);
  });
  console.log(`Exported ${amountOf(log)} to ${file}.`);
}

async function remove({ db }: Store, repository: string, listed: Log, flags: Flags): Promise<void> {
  const chosen = chosenForRemoval(listed, flags);
  if (!flags.clear && sizeOf(chosen) === 0) {
    const kind = parseConventionName(flags.remove ?? "") === null ? "decision" : "convention";
    throw new UsageError(
      `${repository} has no ${kind} ${flags.remove}. List them with \`tribunal decisions ${repository}\`.`,
    );
  }
  const question = `Remove ${amountOf(chosen)} of ${repository}?`;
  if (flags.clear && sizeOf(chosen) > 0 && !flags.yes && !(await confirm(question))) {
    throw new UsageError("Nothing was removed. Answer y, or pass --yes.");
  }
  const by = { repository, actor: ACTOR };
  await db.transaction().execute(async (trx) => {
    await removeDecisions(
      trx,
      by,
      chosen.decisions.map(({ id }) => id),
    );
    for (const { id } of chosen.conventions) await removeConvention(trx, by, id);
  });
  const removed = [...chosen.decisions, ...chosen.conventions];
  console.log(flags.json ? JSON.stringify(removed, null, 2) : `Removed ${amountOf(chosen)}.`);
}

function chosenForRemoval({ decisions, conventions }: Log, flags: Flags): Log {
  if (flags.clear) return { decisions, conventions: flags.conventions ? conventions : [] };
  const name = flags.remove?.trim().replace(/^#/, "") ?? "";
  return {
    decisions: decisions.filter(({ id }) => `${id}` === name),
    conventions: conventions.filter(({ id }) => id === parseConventionName(name)),
  };
}

function sizeOf({ decisions, conventions }: Log): number {
  return decisions.length + conventions.length;
}

function amountOf({ decisions, conventions }: Log): string {
  const amounts = [counted(decisions.length, "decision"), counted(conventions.length, "convention")] as const;
  if (conventions.length === 0) return amounts[0];
  return decisions.length === 0 ? amounts[1] : amounts.join(" and ");
}
