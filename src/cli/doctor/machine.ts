import { accessSync, constants, existsSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname } from "node:path";
import { type Environment, readSettings } from "../../config/environment.ts";
import { storeSettings } from "../../config/service-settings.ts";
import { readStoredSettings, type StoredSettings } from "../../jobs/stored-settings.ts";
import { checkSmtp, readMailSettings } from "../../notify/mail.ts";
import { gitText } from "../../repository/git.ts";
import { sqlitePath } from "../../store/store.ts";
import { findDatabase, withStore } from "../store.ts";
import { fail, type Outcome, ok, outcomesOf, skip, warn } from "./check.ts";

/** Older versions ignore configuration from the environment, which is how a token reaches git. */
const OLDEST_GIT = "2.31";

export async function checkGit(): Promise<Outcome[]> {
  const version = /\d+\.\d+(\.\d+)?/.exec(await gitText(tmpdir(), ["version"]))?.[0] ?? "0";
  return version.localeCompare(OLDEST_GIT, "en", { numeric: true }) < 0
    ? [fail(`Version ${version} is too old. Install git ${OLDEST_GIT} or newer.`)]
    : [ok(`Version ${version}.`)];
}

/** Gives what set-up stored too, which the other checks need. */
export async function checkDatabase(
  given: Environment,
): Promise<{ outcomes: Outcome[]; stored: StoredSettings }> {
  let stored: StoredSettings = {};
  const outcomes = await outcomesOf(async () => {
    const { DATA_DIR, DATABASE_URL } = readSettings(storeSettings, given);
    const path = sqlitePath(DATA_DIR);
    const database = await findDatabase(given);
    if (database.occupant === "another application")
      return [fail("It holds another application's tables. Give Tribunal its own in DATABASE_URL.")];
    if (!database.lack) stored = await withStore(database, "if present", ({ db }) => readStoredSettings(db));
    if (!isWritable(dirname(path)))
      return [
        fail(`${dirname(path)} is not a folder that this user may write. Change its owner, or DATA_DIR.`),
      ];
    if (DATABASE_URL && database.lack)
      return [ok("PostgreSQL answers. The service makes its tables when it starts.")];
    if (DATABASE_URL) return [ok("PostgreSQL answers, and its schema is current.")];
    if (database.lack)
      return [
        warn(
          `There is none at ${path} yet. Start the service, or set DATA_DIR or DATABASE_URL as the service has it.`,
        ),
      ];
    const isShared = process.platform !== "win32" && (statSync(path).mode & 0o077) !== 0;
    return [
      isShared
        ? warn(`Other users may read the keys in ${path}. Run: chmod 600 ${path}*`)
        : ok(`SQLite at ${path}.`),
    ];
  });
  return { outcomes, stored };
}

/** Of the folder, or of the nearest one above it where it does not exist yet. */
function isWritable(folder: string): boolean {
  if (!existsSync(folder) && dirname(folder) !== folder) return isWritable(dirname(folder));
  try {
    accessSync(folder, constants.W_OK);
    return statSync(folder).isDirectory();
  } catch {
    return false;
  }
}

export async function checkMail(environment: Environment): Promise<Outcome[]> {
  const settings = readMailSettings(environment);
  if (!settings) return [skip("Email alerts are off. SMTP_HOST and TRIBUNAL_ALERT_EMAIL turn them on.")];
  const problem = await checkSmtp(environment);
  return [problem ? fail(problem) : ok(`${settings.host} port ${settings.port} answers. No mail was sent.`)];
}
