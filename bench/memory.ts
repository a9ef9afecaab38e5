// Resident memory of the built service over many reviews in a row. The model is scripted.
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import Sqlite from "better-sqlite3";
import { z } from "zod";
import { sqlitePath } from "../src/store/store.ts";
import { startGitHub } from "../test/support/github/github.ts";
import type { StandInRepository } from "../test/support/github/repository.ts";
import { startModelServer } from "../test/support/model-server.ts";
import { serve } from "../test/support/serve.ts";
import { flagged, flagMarkedLines } from "./faults/changes.ts";
import { withCleanUp } from "./faults/clean-up.ts";
import { median } from "./review/figures.ts";

const LIMIT_MB = 400;
/** From the run's third quarter to its last, comparing medians. */
const MAX_GROWTH = 0.05;
/** A shorter run is still warming up, so its growth says nothing. */
const LEVEL_AFTER = 400;
const REVIEW_PATIENCE_MS = 120_000;
const REVIEWS_A_REPOSITORY = 50;
const RULE = `language: python
rule: { pattern: yaml.load($TEXT) }
message: yaml.load can run code from the document.
severity: high
`;

const { reviews } = z
  .object({ reviews: z.coerce.number().int().min(4).max(100_000).default(1000) })
  .parse(parseArgs({ options: { reviews: { type: "string" } } }).values);

const residentMb = (pid: number) => Number(execFileSync("ps", ["-o", "rss=", "-p", String(pid)])) / 1024;

/** Of the process and the children that it has waited for. Null where there is no /proc. */
function processorSeconds(pid: number): number | null {
  if (!existsSync(`/proc/${pid}/stat`)) return null;
  const ticks = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ").at(-1)!.split(" ").slice(11, 15);
  return ticks.reduce((sum, count) => sum + Number(count), 0) / 100;
}

function databaseKb(dataDir: string): number {
  const database = new Sqlite(sqlitePath(dataDir), { readonly: true });
  const size = database.prepare("select page_count * page_size from pragma_page_count, pragma_page_size");
  const bytes = Number(size.pluck().get());
  database.close();
  return bytes / 1024;
}

const filler = (line: (index: number) => string) =>
  Array.from({ length: 200 }, (_, index) => line(index)).join("\n");

/** Each has a finding from a model, a built-in AST rule and the repository's own, and an observation. */
async function reviewOne(repository: StandInRepository, name: string): Promise<void> {
  const files = {
    ...flagged("blocker", name),
    ...flagged("observation", name),
    [`src/${name}/ids.ts`]: `${filler((index) => `export const ${name}_${index} = [${index}].map(String);`)}\nparts.map(parseInt);\n`,
    [`src/${name}/load.py`]: `${filler((index) => `${name}_${index} = yaml.safe_load("${index}")`)}\nyaml.load(text)\n`,
  };
  const pull = await repository.openPull({ files });
  const isOver = () =>
    repository.checkRuns.some(({ headSha, conclusion }) => headSha === pull.headSha && conclusion);
  for (const deadline = Date.now() + REVIEW_PATIENCE_MS; !isOver() && Date.now() < deadline; )
    await sleep(10);
  const commented = pull.reviewComments.map(({ path }) => path.split("/").at(-1));
  const missing = ["blocker.js", "ids.ts", "load.py"].filter((file) => !commented.includes(file));
  if (missing.length > 0) throw new Error(`The review of ${name} has no comment on ${missing.join(", ")}.`);
}

await withCleanUp(async (cleanUp) => {
  const DATA_DIR = mkdtempSync(join(tmpdir(), "tribunal-memory-"));
  cleanUp.defer(() => rmSync(DATA_DIR, { recursive: true, force: true, maxRetries: 3 }));
  const github = cleanUp.adopt(await startGitHub(), (server) => server.close());
  const model = cleanUp.adopt(await startModelServer({ answer: flagMarkedLines }), (server) =>
    server.close(),
  );
  const service = await serve({
    ...github.env(),
    ...model.env(),
    DATA_DIR,
    OSV_API_URL: `${model.url}/no-osv`,
  });
  cleanUp.defer(async () => void (await service.stop("SIGKILL")));
  github.sendWebhooksTo(`${service.url}/webhook`);

  console.log(`Reviews  Resident MB\n${"0".padStart(7)}  ${residentMb(service.pid).toFixed(0)}`);
  const samples: number[] = [];
  let repository!: StandInRepository;
  for (let count = 1; count <= reviews; count++) {
    if (count % REVIEWS_A_REPOSITORY === 1) {
      repository = github.createRepository(`acme/shop${count}`, {
        files: { ".tribunal/rules/no-unsafe-yaml.yml": RULE },
      });
    }
    await reviewOne(repository, `change${count}`);
    samples.push(residentMb(service.pid));
    if (count % Math.ceil(reviews / 20) === 0)
      console.log(`${String(count).padStart(7)}  ${samples.at(-1)!.toFixed(0)}`);
    // The stand-ins' own records would outgrow the service.
    for (const record of [model.calls, github.requests]) record.length = 0;
  }

  const peak = Math.max(...samples);
  const growth =
    median(samples.slice(reviews * 0.75)) / median(samples.slice(reviews * 0.5, reviews * 0.75)) - 1;
  const judged = reviews >= LEVEL_AFTER;
  console.log(`Highest after a review: ${peak.toFixed(0)} MB (limit ${LIMIT_MB})`);
  console.log(
    `Growth from the third quarter to the last: ${(growth * 100).toFixed(1)}% (${judged ? `limit ${MAX_GROWTH * 100}%` : `not judged under ${LEVEL_AFTER} reviews`})`,
  );
  const seconds = processorSeconds(service.pid);
  if (seconds) console.log(`Processor time, git included: ${(seconds / reviews).toFixed(2)} s a review`);
  console.log(`Database: ${(databaseKb(DATA_DIR) / reviews).toFixed(1)} KB a review`);
  if (peak >= LIMIT_MB || (judged && growth > MAX_GROWTH)) process.exitCode = 1;
});
