import { setImmediate } from "node:timers/promises";
import pLimit from "p-limit";

const LONGEST_TURN_MS = 10;

/** Awaited between pieces of work, it lets the service answer other requests during a large change, without slowing a small one. */
export function createPause(): () => Promise<void> {
  let turnStarted = performance.now();
  let nextTurn: Promise<void> | null = null;
  return async () => {
    if (performance.now() - turnStarted < LONGEST_TURN_MS) return;
    nextTurn ??= setImmediate().then(() => {
      turnStarted = performance.now();
      nextTurn = null;
    });
    await nextTurn;
  };
}

/** `items.map(work)`, with pauses. */
export async function mapInTurns<Item, Value>(
  items: Iterable<Item>,
  work: (item: Item) => Value,
): Promise<Value[]> {
  const pause = createPause();
  const values: Value[] = [];
  for (const item of items) {
    values.push(work(item));
    await pause();
  }
  return values;
}

/** For tasks that become ready together: each that awaits it goes on in a turn of its own, in order. */
export function createTurnstile(): () => Promise<void> {
  const oneAtATime = pLimit(1);
  return () => oneAtATime(() => setImmediate());
}
