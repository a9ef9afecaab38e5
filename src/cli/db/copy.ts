import { pino } from "pino";
import type { Environment } from "../../config/environment.ts";
import { UsageError } from "../../errors.ts";
import { openQueue } from "../../jobs/queue/queue.ts";
import { copyTables } from "../../store/copy.ts";
import { openStore } from "../../store/store.ts";

/** Copies the SQLite database in DATA_DIR to DATABASE_URL, all or nothing. Resolves to the rows of each table. */
export async function copyInstallation(environment: Environment): Promise<Map<string, number>> {
  const toClose: { close(): Promise<void> }[] = [];
  const kept = <Resource extends (typeof toClose)[number]>(resource: Resource): Resource => {
    toClose.unshift(resource);
    return resource;
  };
  try {
    const log = pino(process.stderr);
    const source = kept(await openStore({ ...environment, DATABASE_URL: undefined }));
    // Joining also puts back the jobs that were running when the service last stopped.
    if (!(await kept(await openQueue(source, log)).leases.join())) {
      throw new UsageError(
        "The service is running on this SQLite database. Stop it first, so that the copy misses nothing.",
      );
    }
    const queue = kept(await openQueue(kept(await openStore(environment)), log));
    return await source.db
      .transaction()
      .execute((snapshot) => queue.adopt((target) => copyTables(snapshot, target)));
  } finally {
    for (const resource of toClose) await resource.close();
  }
}
