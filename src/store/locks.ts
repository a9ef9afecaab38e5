import { setTimeout as sleep } from "node:timers/promises";
import type { Database } from "./schema.ts";

const LEASE_MS = 10_000;
const POLL_MS = 100;

/** Runs `work` while no other holder, in any process, has the lock. A dead holder's lock lapses. */
export async function withLock<Value>(
  db: Database,
  { name, holder, signal }: { name: string; holder: string; signal?: AbortSignal },
  work: () => Promise<Value>,
): Promise<Value> {
  const take = async (): Promise<boolean> => {
    const lease = { holder, expiresAt: Date.now() + LEASE_MS };
    const taken = await db
      .insertInto("locks")
      .values({ name, ...lease })
      .onConflict((conflict) =>
        conflict
          .column("name")
          .doUpdateSet(lease)
          .where((eb) => eb.or([eb("locks.holder", "=", holder), eb("locks.expiresAt", "<", Date.now())])),
      )
      .returning("name")
      .execute();
    return taken.length > 0;
  };
  while (!(await take())) await sleep(POLL_MS, undefined, { signal });
  // A missed renewal is made good by the next, and a database that stays down fails the work itself.
  const renewing = setInterval(() => take().catch(() => false), LEASE_MS / 4);
  try {
    return await work();
  } finally {
    clearInterval(renewing);
    await db
      .deleteFrom("locks")
      .where((eb) => eb.and({ name, holder }))
      .execute();
  }
}
