import { startModelServer } from "../../test/support/model-server.ts";
import { type Figure, timed } from "./figures.ts";
import { createReviewer } from "./run.ts";
import type { Sample } from "./samples.ts";
import { withFindings } from "./script.ts";

/** Real calls take several times as long, which would make our own share smaller. */
export const L_MS = 2000;

/** The pull request of median size and the largest, with their repositories. */
export async function measureLatency(samples: Sample[]): Promise<Figure[]> {
  const bySize = samples.toSorted((a, b) => a.diff.length - b.diff.length);
  const [typical, largest] = [bySize[Math.floor(bySize.length / 2)]!, bySize.at(-1)!];
  const measure = async (sample: Sample, settings = {}) => {
    const server = await startModelServer({ answer: withFindings, latencyMs: L_MS });
    const reviewOf = await createReviewer({ ...server.env("messages"), ...settings });
    const { ms, value } = await timed(() => reviewOf(sample)).finally(server.close);
    const verified = value.findings.filter(({ verification }) => verification === "confirmed").length;
    const text = `${(ms / L_MS).toFixed(2)} L (${value.steps.length} calls, ${verified} verified findings, L = ${L_MS} ms)`;
    return { text, met: verified > 0 && ms <= 3.3 * L_MS };
  };

  const figures: Figure[] = [];
  for (const sample of new Set([typical, largest])) {
    const { text, met } = await measure(sample);
    figures.push({ name: `Review of ${sample.name}`, value: text, target: { text: "at most 3.3 L", met } });
  }
  const serial = await measure(typical, { TRIBUNAL_MODEL_CONCURRENCY: "1" });
  return [...figures, { name: `The calls of ${typical.name}, one after another`, value: serial.text }];
}
