import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { filesFromDiff } from "../../test/support/github/from-diff.ts";
import type { Files } from "../../test/support/github/git.ts";
import { startModelServer } from "../../test/support/model-server.ts";
import type { Figure } from "./figures.ts";
import { commit, type Sample } from "./samples.ts";
import { withFindings } from "./script.ts";

const CHILD = fileURLToPath(new URL("scale-process.ts", import.meta.url));
/** As bin/tribunal.js starts the service. */
const SERVICE_HEAP = "--max-semi-space-size=16";

/** A change of 300 of the samples' files, and ten copies of it. Each is reviewed whole, in a process of its own. */
export async function measureScale(samples: Sample[]): Promise<Figure[]> {
  const server = await startModelServer({ answer: withFindings });
  const measure = async (copies: number) => {
    const order = {
      environment: { ...server.env("messages"), TRIBUNAL_MAX_REVIEW_TOKENS: "100000000" },
      warmUp: samples[0]!.commits,
      commits: commit(largeChange(samples, copies)),
    };
    const { stdout } = await promisify(execFile)(process.execPath, [
      SERVICE_HEAP,
      CHILD,
      JSON.stringify(order),
    ]);
    server.calls.length = 0;
    return JSON.parse(stdout);
  };
  const small = await measure(1);
  const large = await measure(10);
  await server.close();

  const ratio = (name: string, field: string, unit: string): Figure => ({
    name: `Ten times the diff, ${name}`,
    value: `${(large[field] / small[field]).toFixed(1)} times (${small[field].toFixed(0)} to ${large[field].toFixed(0)} ${unit})`,
    target: { text: "at most 12 times", met: large[field] <= 12 * small[field] },
  });
  return [
    ...[small, large].map(({ files, read, diffMb, calls }) => ({
      name: `${files} files`,
      value: `${diffMb.toFixed(1)} MB of diff, ${read} files read in ${calls} calls`,
    })),
    ratio("time", "ms", "ms"),
    ratio("CPU time", "cpuMs", "ms"),
    ratio("peak memory", "peakMb", "MB"),
    {
      name: "  Above the warm process",
      value: `${small.addedMb.toFixed(0)} to ${large.addedMb.toFixed(0)} MB`,
    },
    {
      name: `Peak memory with ${large.files} files`,
      value: `${large.peakMb.toFixed(0)} MB`,
      target: { text: "under 500 MB", met: large.peakMb < 500 },
    },
    {
      name: "Longest CPU time without a turn of the event loop",
      value: `${large.stallMs.toFixed(0)} ms`,
      target: { text: "at most 100 ms", met: large.stallMs <= 100 },
    },
  ];
}

function largeChange(samples: Sample[], copies: number): { base: Files; head: Files } {
  // Edits and new files only, since git would pair the deletions of one copy with the additions of another.
  const edits = samples.flatMap(({ diff }) => {
    const { base, head } = filesFromDiff(diff);
    return Object.entries(head).flatMap(([path, after]) =>
      after ? { path, before: base[path] ?? null, after } : [],
    );
  });
  const change: { base: Files; head: Files } = { base: {}, head: {} };
  for (let copy = 0; copy < copies; copy++) {
    for (let index = 0; index < 300; index++) {
      const { path, before, after } = edits[index % edits.length]!;
      const placed = `copy-${copy}/round-${Math.floor(index / edits.length)}/${index % edits.length}/${path}`;
      change.base[placed] = before;
      change.head[placed] = after;
    }
  }
  return change;
}
