import { startModelServer } from "../../test/support/model-server.ts";
import { type Figure, median, timed } from "./figures.ts";
import { createReviewer } from "./run.ts";
import type { Sample } from "./samples.ts";
import { withFindings } from "./script.ts";

const ROUNDS = 3;

/**
 * From the diff's bytes to the result, with a model that answers at once. It includes parsing, loading the config,
 * the secret scan, rules, every git process, the real model client over loopback HTTP, and the stand-in's own work.
 * It leaves out GitHub, fetching and the database.
 */
export async function measureOwnTime(samples: Sample[]): Promise<Figure[]> {
  const server = await startModelServer({ answer: withFindings });
  const reviewOf = await createReviewer(server.env("messages"));
  const figures: Figure[] = [];
  for (const [name, withRepository] of [
    ["bare diffs", false],
    ["with repositories", true],
  ] as const) {
    const runs = [];
    for (let round = 0; round <= ROUNDS; round++) {
      for (const sample of samples) {
        const { ms, cpuMs } = await timed(() =>
          reviewOf({ ...sample, commits: withRepository ? sample.commits : null }),
        );
        if (round > 0) runs.push({ ms, cpuMs });
        server.calls.length = 0;
      }
    }
    const times = runs.map(({ ms }) => ms);
    const cpu = median(runs.map(({ cpuMs }) => cpuMs));
    figures.push({
      name: `Median review in a warm process, ${name}`,
      value: `${median(times).toFixed(0)} ms (slowest ${Math.max(...times).toFixed(0)} ms; median CPU without git ${cpu.toFixed(0)} ms)`,
      target: { text: "under 150 ms", met: median(times) < 150 },
    });
  }
  await server.close();
  return figures;
}
