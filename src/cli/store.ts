import { existsSync } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Environment, readSettings } from "../config/environment.ts";
import { storeSettings } from "../config/service-settings.ts";
import { UsageError } from "../errors.ts";
import { applyStored, readStoredSettings } from "../jobs/stored-settings.ts";
import { isTracked } from "../repository/tracked.ts";
import { openStore, type Store, sqlitePath } from "../store/store.ts";
import { terminalText } from "../text/terminal.ts";

/** With `if present`, a command that finds no database works on a throwaway one, and leaves no folder behind. */
export type Persistence = "create" | "if present";

/** Who the audit trail says made a change from here. */
export const ACTOR = "command line";

/** In the wrong folder, an empty answer must not pass for an empty log, nor a write for one that the service sees. */
export function warnIfNoDatabase(environment: Environment, persistence: Persistence): void {
  if (hasDatabase(environment)) return;
  const path = sqlitePath(readSettings(storeSettings, environment).DATA_DIR);
  const made = persistence === "create" ? ", so one is made" : "";
  console.error(
    `tribunal: There is no database at ${path}${made}. To use the service's, set DATA_DIR or DATABASE_URL as it has them.`,
  );
}

export function hasDatabase(environment: Environment): boolean {
  const { DATA_DIR, DATABASE_URL } = readSettings(storeSettings, environment);
  if (DATABASE_URL !== undefined) return true;
  const path = sqlitePath(DATA_DIR);
  // A planted one could hold decisions, and a model address to send the code to.
  if (existsSync(path) && isTracked(path)) {
    throw new UsageError(`Git tracks ${path}, so it cannot be trusted. Set DATA_DIR to another folder.`);
  }
  return existsSync(path);
}

/** The environment over what set-up stored, as the service sees it. Creates no database. */
export async function withStoredSettings(given: Environment): Promise<Environment> {
  if (!hasDatabase(given)) return given;
  const stored = await withStore(given, "if present", ({ db }) => readStoredSettings(db));
  const { environment, notes } = applyStored(given, stored);
  for (const note of notes) console.error(`tribunal: ${terminalText(note)}`);
  return environment;
}

export async function withStore<Value>(
  environment: Environment,
  persistence: Persistence,
  work: (store: Store) => Promise<Value>,
): Promise<Value> {
  const scratch =
    hasDatabase(environment) || persistence === "create" ? null : await mkdtemp(join(tmpdir(), "tribunal-"));
  try {
    const store = await openStore(scratch ? { DATA_DIR: scratch } : environment);
    return await work(store).finally(store.close);
  } finally {
    if (scratch) await rm(scratch, { recursive: true, force: true });
  }
}
