// How fast webhooks are taken in: beside Probot, and while a huge review is under way.
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { z } from "zod";
import { measureDuringReview } from "./intake/during-review.ts";
import { measureRate } from "./intake/rate.ts";
import { printFigures } from "./review/figures.ts";

const count = z.coerce.number().int().positive();
const flag = { type: "string" } as const;
const options = z
  .object({
    seconds: count.max(60).default(4),
    rounds: count.max(20).default(5),
    connections: count.max(1000).default(50),
  })
  .parse(parseArgs({ options: { seconds: flag, rounds: flag, connections: flag } }).values);

console.log(
  `${cpus().length} × ${cpus()[0]?.model}, Node ${process.versions.node}, shared with the load generator`,
);
printFigures(`Deliveries a second over ${options.connections} connections`, await measureRate(options));
printFigures("During a 3,000-file review, with a scripted model", await measureDuringReview());
