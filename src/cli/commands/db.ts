import { existsSync } from "node:fs";
import type { Command } from "commander";
import { readSettings } from "../../config/environment.ts";
import { storeSettings } from "../../config/service-settings.ts";
import { UsageError } from "../../errors.ts";
import { backUpSqlite } from "../../store/backup.ts";
import { sqlitePath } from "../../store/store.ts";
import { counted } from "../../text/phrases.ts";
import { terminalText } from "../../text/terminal.ts";
import { copyInstallation } from "../db/copy.ts";
import { commandEnvironment } from "../environment.ts";

export function register(program: Command): void {
  const db = program.command("db").description("Back up the database, or move it to PostgreSQL");
  db.command("backup")
    .description("Copy the SQLite database in DATA_DIR, also while the service runs")
    .argument("<file>", "the new file to write")
    .addHelpText("after", "\nExample:\n  tribunal db backup backups/monday.db")
    .action(backup);
  db.command("copy")
    .description("Copy the SQLite database in DATA_DIR into the empty PostgreSQL database at DATABASE_URL")
    .addHelpText(
      "after",
      "\nStop the service first. Example:\n  DATABASE_URL=postgres://db.internal/tribunal tribunal db copy",
    )
    .action(copy);
}

async function backup(file: string): Promise<void> {
  const { DATA_DIR, DATABASE_URL } = readSettings(storeSettings, await commandEnvironment());
  if (DATABASE_URL) {
    throw new UsageError(
      'DATABASE_URL is set, so back up with PostgreSQL\'s own tool: pg_dump --format=custom --file=FILE "$DATABASE_URL"',
    );
  }
  backUpSqlite(existingDatabase(DATA_DIR), file);
  console.log(`Backed up to ${terminalText(file)}.`);
}

async function copy(): Promise<void> {
  const environment = await commandEnvironment();
  const { DATA_DIR, DATABASE_URL } = readSettings(storeSettings, environment);
  if (!DATABASE_URL) throw new UsageError("Set DATABASE_URL to the PostgreSQL database to copy into.");
  existingDatabase(DATA_DIR);
  for (const [table, rows] of await copyInstallation(environment))
    console.log(`${table}: ${counted(rows, "row")}`);
  console.log("Copied. Start the service with this DATABASE_URL.");
}

function existingDatabase(dataDir: string): string {
  const path = sqlitePath(dataDir);
  if (!existsSync(path))
    throw new UsageError(`There is no database at ${path}. Set DATA_DIR to the service's data folder.`);
  return path;
}
