import { existsSync } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Environment } from "../config/environment.ts";
import { storeSettings } from "../config/service-settings.ts";
import { UsageError } from "../errors.ts";
import { applyStored, readStoredSettings } from "../jobs/stored-settings.ts";
import { isTracked } from "../repository/tracked.ts";
import { occupantAt, openStore, type Store, sqlitePath } from "../store/store.ts";
import { terminalText } from "../text/terminal.ts";

/** With `if present`, a command that finds no database works on a throwaway one, and leaves no folder behind. */
export type Persistence = "create" | "if present";

/** Who the audit trail says made a change from here. */
export const ACTOR = "command line";

export const DATABASE_REMEDY = "To use the service's, set DATA_DIR or DATABASE_URL as it has them.";

/** In the wrong folder, an empty answer must not pass for an empty log, nor a write for one that the service sees. */
export async function warnIfNoDatabase(environment: Environment, persistence: Persistence): Promise<void> {
  const lack = await whyNoDatabase(environment);
  if (!lack) return;
  const made = persistence === "create" && !environment.DATABASE_URL ? ", so one is made" : "";
  console.error(`tribunal: ${lack}${made}. ${DATABASE_REMEDY}`);
}

/** Null where there is one. A command runs in people's own projects, whose DATABASE_URL names their own database. */
export async function whyNoDatabase(environment: Environment): Promise<string | null> {
  const settings = storeSettings.safeParse(environment).data;
  if (!settings) return "DATABASE_URL does not start with postgres://";
  if (settings.DATABASE_URL) {
    const occupant = await occupantAt(settings.DATABASE_URL);
    if (occupant === "tribunal") return null;
    return `The database at DATABASE_URL ${occupant === "nobody" ? "is empty" : "is another application's"}`;
  }
  const path = sqlitePath(settings.DATA_DIR);
  if (!existsSync(path)) return `There is no database at ${path}`;
  // A planted one could hold decisions, and a model address to send the code to.
  if (!isTracked(path)) return null;
  throw new UsageError(`Git tracks ${path}, so it cannot be trusted. Set DATA_DIR to another folder.`);
}

/** The environment over what set-up stored, as the service sees it. Creates no database. */
export async function withStoredSettings(given: Environment): Promise<Environment> {
  if (await whyNoDatabase(given)) return given;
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
    (await whyNoDatabase(environment)) && persistence === "if present"
      ? await mkdtemp(join(tmpdir(), "tribunal-"))
      : null;
  try {
    const store = await openStore(scratch ? { DATA_DIR: scratch } : environment);
    return await work(store).finally(store.close);
  } finally {
    if (scratch) await rm(scratch, { recursive: true, force: true });
  }
}
