import { writeFile } from "node:fs/promises";
import { type Command, Option } from "commander";
import type { Decision } from "../../decisions/decision.ts";
import { formatExport, MAX_EXPORT_BYTES, parseExport } from "../../decisions/export-file.ts";
import { messageOf, UsageError } from "../../errors.ts";
import { CATEGORIES } from "../../findings/finding.ts";
import { fullName, parseRepositoryName } from "../../github/refs.ts";
import { listDecisions, removeDecisions } from "../../store/decisions.ts";
import { importDecisions } from "../../store/import-decisions.ts";
import type { Store } from "../../store/store.ts";
import { counted } from "../../text/phrases.ts";
import { readUserFile } from "../../text/read-file.ts";
import { confirm } from "../decisions/confirm.ts";
import { describeDecision } from "../decisions/describe.ts";
import { commandEnvironment } from "../environment.ts";
import { ACTOR, warnIfNoDatabase, withStore } from "../store.ts";

interface Flags {
  file?: string;
  category?: string;
  remove?: string;
  clear?: boolean;
  yes?: boolean;
  export?: string;
  import?: string;
  json?: boolean;
}

export function register(program: Command): void {
  const filters = ["file", "category"];
  program
    .command("decisions")
    .description("List, remove, export and import a repository's decisions")
    .argument("<OWNER/REPO>")
    .option("-f, --file <path>", "only those whose path contains this")
    .option("-c, --category <name>", `only those of this category: ${CATEGORIES.join(", ")}`)
    .addOption(
      new Option("--remove <id>", "remove one, so that its finding is reported again").conflicts([
        ...filters,
        "clear",
        "export",
        "import",
      ]),
    )
    .addOption(
      new Option("--clear", "remove all that are listed, after asking").conflicts(["export", "import"]),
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
  docker compose exec tribunal tribunal decisions acme/shop --export - > decisions.json`,
    )
    .action(run);
}

async function run(name: string, flags: Flags): Promise<void> {
  const repository = fullName(parseRepositoryName(name)).toLowerCase();
  if (flags.yes && !flags.clear) throw new UsageError("--yes goes with --clear.");
  const environment = await commandEnvironment();
  if (flags.import) {
    const decisions = parseExport(flags.import, await readUserFile(flags.import, MAX_EXPORT_BYTES));
    const added = await withStore(environment, "create", (store) =>
      importDecisions(store, { repository, actor: ACTOR }, decisions),
    );
    return console.log(
      `Imported ${counted(added, "decision")} into ${repository}; ${decisions.length - added} already there.`,
    );
  }
  warnIfNoDatabase(environment);
  await withStore(environment, "if present", async (store) => {
    const decisions = filtered(await listDecisions(store.db, { repository }), flags);
    if (flags.export) return exportTo(flags.export, decisions);
    if (flags.remove !== undefined || flags.clear) return remove(store, repository, decisions, flags);
    const listing = decisions.map(describeDecision).join("\n\n") || `No decisions found for ${repository}.`;
    console.log(flags.json ? JSON.stringify(decisions, null, 2) : listing);
  });
}

function filtered(decisions: Decision[], flags: Flags): Decision[] {
  const category = flags.category?.trim().toLowerCase();
  if (category !== undefined && !CATEGORIES.some((known) => known === category)) {
    throw new UsageError(`There is no category "${flags.category}". Choose from ${CATEGORIES.join(", ")}.`);
  }
  const file = flags.file?.replaceAll("\\", "/").replace(/^\.\//, "").toLowerCase() ?? "";
  return decisions.filter(
    ({ path, finding }) =>
      path.toLowerCase().includes(file) && finding.category === (category ?? finding.category),
  );
}

async function exportTo(file: string, decisions: Decision[]): Promise<void> {
  if (file === "-") return void process.stdout.write(formatExport(decisions));
  await writeFile(file, formatExport(decisions)).catch((error: unknown) => {
    throw new UsageError(`Cannot write ${file}: ${messageOf(error)}. Choose another path.`);
  });
  console.log(`Exported ${counted(decisions.length, "decision")} to ${file}.`);
}

async function remove({ db }: Store, repository: string, listed: Decision[], flags: Flags): Promise<void> {
  const chosen = flags.clear
    ? listed
    : listed.filter(({ id }) => `${id}` === flags.remove?.trim().replace(/^#/, ""));
  if (!flags.clear && chosen.length === 0) {
    throw new UsageError(
      `${repository} has no decision ${flags.remove}. List them with \`tribunal decisions ${repository}\`.`,
    );
  }
  const question = `Remove ${counted(chosen.length, "decision")} of ${repository}?`;
  if (flags.clear && chosen.length > 0 && !flags.yes && !(await confirm(question))) {
    throw new UsageError("Nothing was removed. Answer y, or pass --yes.");
  }
  const ids = chosen.map(({ id }) => id);
  const removed = await db
    .transaction()
    .execute((trx) => removeDecisions(trx, { repository, actor: ACTOR }, ids));
  console.log(
    flags.json ? JSON.stringify(removed, null, 2) : `Removed ${counted(removed.length, "decision")}.`,
  );
}
