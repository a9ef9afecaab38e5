// What a review costs and how long it takes, on real diffs. The model is scripted, so this measures the pipeline
// and says nothing about review quality.
import { availableParallelism, cpus } from "node:os";
import { UsageError } from "../src/errors.ts";
import { measureCost } from "./review/cost.ts";
import { printFigures } from "./review/figures.ts";
import { measureLatency } from "./review/latency.ts";
import { measureOwnTime } from "./review/own-time.ts";
import { readSamples } from "./review/samples.ts";
import { measureScale } from "./review/scale.ts";
import { measureService } from "./review/service.ts";

try {
  const [dir, ...extraDiffs] = process.argv.slice(2);
  if (!dir) throw new UsageError("Name a folder of cases: npm run bench -- DIR [FILE.diff ...]");
  const { samples, extras } = await readSamples(dir, extraDiffs);
  console.log(
    `${samples.length} pull requests, scripted model. Node ${process.version}, ${availableParallelism()} x ${cpus()[0]?.model}`,
  );
  printFigures("Cost", await measureCost(samples));
  printFigures("Time with a slow model", await measureLatency(samples));
  printFigures("Our own time", await measureOwnTime(samples));
  printFigures("Large changes", await measureScale(samples));
  printFigures("Through the running service", await measureService(samples, extras));
} catch (error) {
  if (!(error instanceof UsageError)) throw error;
  console.error(error.message);
  process.exitCode = 2;
}
