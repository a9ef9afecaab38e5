import { setTimeout as sleep } from "node:timers/promises";
import { hasStatus, isTransient } from "./errors.ts";

const MAX_ATTEMPTS = 3;
const SETTLE_MS = 500;

interface Creation<Post> {
  /** Our own post, if it exists already. */
  find(): Promise<Post | null | undefined>;
  create(): Promise<Post>;
}

/**
 * Creates a post unless it exists. GitHub can answer 5xx or 422, or hang up, after it has created one, so `find`
 * runs before every attempt and after the last. That also makes the whole call safe to repeat after a crash.
 */
export async function createOnce<Post>(
  { find, create }: Creation<Post>,
  wait: (ms: number) => Promise<unknown> = sleep,
): Promise<Post> {
  let found = await find();
  for (let attempt = 1; found === null || found === undefined; attempt++) {
    try {
      return await create();
    } catch (error) {
      const refused = hasStatus(error, 422);
      if (!refused && !isTransient(error)) throw error;
      // GitHub may still be working on a request whose answer was lost.
      if (!refused) await wait(SETTLE_MS * attempt ** 2);
      found = (await find()) ?? null;
      if (found === null && (refused || attempt === MAX_ATTEMPTS)) throw error;
    }
  }
  return found;
}
