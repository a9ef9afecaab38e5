import { expect, onTestFinished, test, vi } from "vitest";
import { mapInTurns } from "../src/pause.ts";

test.each([
  ["quick work is not interrupted", 0, [false, false]],
  ["slow work lets other tasks run", 50, [false, true]],
])("%s", async (_, ms, expected) => {
  vi.useFakeTimers({ toFake: ["performance"] });
  onTestFinished(() => void vi.useRealTimers());
  let otherRan = false;
  setImmediate(() => {
    otherRan = true;
  });
  const seen = await mapInTurns([1, 2], () => {
    vi.advanceTimersByTime(ms);
    return otherRan;
  });
  expect(seen).toEqual(expected);
});
