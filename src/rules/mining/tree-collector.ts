import { setImmediate } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

/** A syntax tree takes up to a hundred times the room of its source. */
const CHARACTERS_BETWEEN_COLLECTIONS = 500_000;

/**
 * Gives a function to call with the length of each source parsed. ast-grep's trees live in native memory, which
 * V8 does not see and which only a garbage collection frees, so without this a run grows with all that it parses.
 */
export function createTreeCollector(): (parsedLength: number) => Promise<void> {
  let uncollected = 0;
  let collect: (() => void) | undefined;
  return async (parsedLength) => {
    uncollected += parsedLength;
    if (uncollected < CHARACTERS_BETWEEN_COLLECTIONS) return;
    uncollected = 0;
    setFlagsFromString("--expose-gc");
    collect ??= runInNewContext("gc");
    collect?.();
    // Native finalisers run on the next turn of the event loop.
    await setImmediate();
  };
}
