import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import Sqlite, { type Database as SqliteFile } from "better-sqlite3";
import type { Database } from "../../store/schema.ts";
import { isLocked, privateFile } from "../../store/sqlite.ts";
import { type Dispatcher, laneIsFree } from "./dispatcher.ts";

/** Who was served last, for one kind of job. */
interface Turns {
  installationId: number;
  repositories: Map<number, string>;
}

/** The `jobs` table is itself the queue. Tenants are served in rotation, by seeks along one index. */
export function sqliteDispatcher(dataDir: string): Dispatcher {
  const turnsByKind = new Map<string, Turns>();
  let presence: SqliteFile | undefined;
  return {
    take(trx, kind) {
      const turns = turnsByKind.get(kind) ?? { installationId: -1, repositories: new Map() };
      turnsByKind.set(kind, turns);
      return takeNextTurn(trx, kind, turns);
    },
    join() {
      presence = new Sqlite(privateFile(join(dataDir, "workers.lock")), { timeout: 0 });
      return announcePresence(presence);
    },
    async close() {
      presence?.close();
    },
  };
}

async function takeNextTurn(trx: Database, kind: string, turns: Turns): Promise<number | null> {
  const now = Date.now();
  const ready = trx
    .selectFrom("jobs")
    .select(["id", "installationId", "repository"])
    .where("state", "=", "waiting")
    .where("kind", "=", kind)
    .where("runAt", "<=", now)
    .where(laneIsFree(now))
    .orderBy("installationId")
    .orderBy("repository")
    .orderBy("id")
    .limit(1);
  const first =
    (await ready.where("installationId", ">", turns.installationId).executeTakeFirst()) ??
    (await ready.where("installationId", "<=", turns.installationId).executeTakeFirst());
  if (!first) return null;
  const lastRepository = turns.repositories.get(first.installationId);
  const laterRepository =
    lastRepository === undefined
      ? undefined
      : await ready
          .where("installationId", "=", first.installationId)
          .where("repository", ">", lastRepository)
          .executeTakeFirst();
  const job = laterRepository ?? first;
  turns.installationId = job.installationId;
  turns.repositories.set(job.installationId, job.repository);
  return job.id;
}

/**
 * Every worker process holds a read lock on an empty file, which the system drops however the process
 * ends. So one that can get the write lock is alone, whatever has become of process ids and host names.
 */
async function announcePresence(file: SqliteFile): Promise<boolean> {
  const alone = tryLocking(file, "begin exclusive; rollback");
  while (!tryLocking(file, "begin; select 1 from sqlite_master")) await sleep(10);
  return alone;
}

function tryLocking(file: SqliteFile, statements: string): boolean {
  try {
    file.exec(statements);
    return true;
  } catch (error) {
    if (!isLocked(error)) throw error;
    if (file.inTransaction) file.exec("rollback");
    return false;
  }
}
