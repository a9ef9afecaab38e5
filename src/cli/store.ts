import { existsSync } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Environment } from "../config/environment.ts";
import { storeSettings } from "../config/service-settings.ts";
import { UsageError } from "../errors.ts";
import { applyStored, readStoredSettings } from "../jobs/stored-settings.ts";
import { isTracked } from "../repository/tracked.ts";
import type { Occupant } from "../store/migrate.ts";
import { occupantAt, openStore, type Store, sqlitePath } from "../store/store.ts";
import { terminalText } from "../text/terminal.ts";

/** With `if present`, a command that finds no database works on a throwaway one, and leaves no folder behind. */
export type Persistence = "create" | "if present";

/** Who the audit trail says made a change from here. */
export const ACTOR = "command line";

export const DATABASE_REMEDY = "To use the service's, set DATA_DIR or DATABASE_URL as it has them.";

/** What a command found where its environment points. */
export interface FoundDatabase {
  environment: Environment;
  occupant: Occupant;
  /** Why Tribunal's database is not there, or null where it is. */
  lack: string | null;
}

/** Looks, and changes nothing. A command runs in people's own projects, whose DATABASE_URL names their own database. */
export async function findDatabase(environment: Environment): Promise<FoundDatabase> {
  const found = (occupant: Occupant, lack: string | null): FoundDatabase => ({ environment, occupant, lack });
  const settings = storeSettings.safeParse(environment).data;
  if (!settings) return found("another application", "DATABASE_URL does not start with postgres://");
  if (settings.DATABASE_URL) {
    const occupant = await occupantAt(settings.DATABASE_URL);
    const state = occupant === "nobody" ? "is empty" : "is another application's";
    return found(occupant, occupant === "tribunal" ? null : `The database at DATABASE_URL ${state}`);
  }
  const path = sqlitePath(settings.DATA_DIR);
  if (!existsSync(path)) return found("nobody", `There is no database at ${path}`);
  // A planted one could hold decisions, and a model address to send the code to.
  if (!isTracked(path)) return found("tribunal", null);
  throw new UsageError(`Git tracks ${path}, so it cannot be trusted. Set DATA_DIR to another folder.`);
}

/** In the wrong folder, an empty answer must not pass for an empty log, nor a write for one that the service sees. */
export function warnIfNoDatabase({ environment, lack }: FoundDatabase, persistence: Persistence): void {
  if (!lack) return;
  const made = persistence === "create" && !environment.DATABASE_URL ? ", so one is made" : "";
  console.error(`tribunal: ${lack}${made}. ${DATABASE_REMEDY}`);
}

/** The environment over what set-up stored, as the service sees it. Creates no database. */
export async function withStoredSettings(database: FoundDatabase): Promise<Environment> {
  if (database.lack) return database.environment;
  const stored = await withStore(database, "if present", ({ db }) => readStoredSettings(db));
  const { environment, notes } = applyStored(database.environment, stored);
  for (const note of notes) console.error(`tribunal: ${terminalText(note)}`);
  return environment;
}

export async function withStore<Value>(
  { environment, lack }: FoundDatabase,
  persistence: Persistence,
  work: (store: Store) => Promise<Value>,
): Promise<Value> {
  const scratch = lack && persistence === "if present" ? await mkdtemp(join(tmpdir(), "tribunal-")) : null;
  try {
    const store = await openStore(scratch ? { DATA_DIR: scratch } : environment);
    return await work(store).finally(store.close);
  } finally {
    if (scratch) await rm(scratch, { recursive: true, force: true });
  }
}
