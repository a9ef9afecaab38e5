import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { flagAnything, scripted } from "../../test/support/script.ts";
import type { Figure } from "../review/figures.ts";
import { startRunningService } from "../review/running-service.ts";

const FILES = 3000;
const LINES = 40;
const EVERY_MS = 20;

/** Answer times while the same process reviews 3,000 files, from their webhook until the review is published. */
export async function measureDuringReview(): Promise<Figure[]> {
  const service = await startRunningService(scripted({ logic: flagAnything(1) }), {
    TRIBUNAL_MAX_REVIEW_TOKENS: "100000000",
  });
  try {
    const source = (file: number) =>
      Array.from(
        { length: LINES },
        (_, line) => `export const value${line} = compute(${file}, ${line});\n`,
      ).join("");
    const files = Object.fromEntries(
      Array.from({ length: FILES }, (_, file) => [`src/part${file % 100}/file${file}.ts`, source(file)]),
    );
    const pull = await service.github
      .createRepository("acme/shop")
      .openPull({ files, draft: true, webhook: false });

    const { webhookUrl: url, webhookSecret: secret } = service.github.app;
    const workerData = { url, secret, everyMs: EVERY_MS, atMost: 10_000 };
    const sender = new Worker(new URL("steady-sender.ts", import.meta.url), { workerData, execArgv: [] });
    sender.unref();
    await once(sender, "message");
    await pull.markReady();
    const result = await service.published(pull);
    sender.postMessage("stop");
    const times = ((await once(sender, "message"))[0] as number[]).sort((a, b) => a - b);

    const at = (share: number) => times[Math.min(times.length - 1, Math.floor(times.length * share))]!;
    const read = result.files.filter(({ status }) => status === "reviewed").length;
    return [
      {
        name: "Files reviewed",
        value: `${read} in ${result.steps.length} calls`,
        target: { text: `${FILES}`, met: read === FILES },
      },
      {
        name: "Deliveries meanwhile",
        value: `${times.length}, median ${at(0.5).toFixed(0)} ms, slowest ${at(1).toFixed(0)} ms`,
      },
      {
        name: "99th percentile",
        value: `${at(0.99).toFixed(0)} ms`,
        target: { text: "under 250 ms", met: at(0.99) < 250 },
      },
    ];
  } finally {
    await service.stop();
  }
}
