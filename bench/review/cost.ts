import { startModelServer } from "../../test/support/model-server.ts";
import { type Figure, sum } from "./figures.ts";
import { createReviewer } from "./run.ts";
import type { Sample } from "./samples.ts";
import { withFindings } from "./script.ts";

const CACHE_WRITE = 1.25;
const CACHE_READ = 0.1;
/** Long enough that calls sent together all miss the cache, as they would at a provider. */
const LATENCY_MS = 400;

/** Every call's input as the stand-in bills it over the Messages protocol. Each review starts with an empty cache. */
export async function measureCost(samples: Sample[]): Promise<Figure[]> {
  const figures: Figure[] = [];
  for (const [name, withRepository] of [
    ["bare diffs", false],
    ["with repositories", true],
  ] as const) {
    const calls = [];
    for (const sample of samples) {
      const server = await startModelServer({
        answer: async (call) => ({
          ...(await withFindings(call)),
          latencyMs: call.step.startsWith("specialist") ? LATENCY_MS : 0,
        }),
      });
      const reviewOf = await createReviewer(server.env("messages"));
      await reviewOf({ ...sample, commits: withRepository ? sample.commits : null }).finally(server.close);
      calls.push(...server.calls.map(({ step, usage }) => ({ step: step.split("/")[0], ...usage! })));
    }
    const billed = sum(
      calls.map(
        ({ input, cacheRead, cacheWrite }) =>
          input - cacheRead * (1 - CACHE_READ) + cacheWrite * (CACHE_WRITE - 1),
      ),
    );
    const uncached = sum(calls.map(({ input }) => input));
    const steps = [...Map.groupBy(calls, ({ step }) => step)].map(
      ([step, own]) => `${own.length} ${step} (${sum(own.map(({ input }) => input))} tokens)`,
    );
    figures.push(
      {
        name: `Billed input against uncached, ${name}`,
        value: `${(billed / uncached).toFixed(3)} (${Math.round(billed)} of ${uncached} tokens)`,
        target: { text: "at most 0.50", met: billed / uncached <= 0.5 },
      },
      { name: "  Calls", value: steps.join(", ") },
    );
  }
  return figures;
}
