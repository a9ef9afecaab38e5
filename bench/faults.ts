// The built service between the two stand-ins, under every fault that it claims to survive. The model is scripted.
import { createHash } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { availableParallelism, loadavg, tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import pLimit from "p-limit";
import { z } from "zod";
import { startPostgres } from "../scripts/postgres-server.ts";
import { openStore } from "../src/store/store.ts";
import { startGitHub } from "../test/support/github/github.ts";
import { type ModelCall, startModelServer } from "../test/support/model-server.ts";
import { flagMarkedLines } from "./faults/changes.ts";
import { outcomeOf, violationsIn } from "./faults/check.ts";
import { withCleanUp } from "./faults/clean-up.ts";
import { Fleet } from "./faults/fleet.ts";
import { OUTSIDE_FAULTS } from "./faults/outside-faults.ts";
import { PROCESS_FAULTS, RANDOM_KILL } from "./faults/process-faults.ts";
import type { Fault, Run } from "./faults/run.ts";
import { plan, play } from "./faults/stories.ts";

const FAULTS = [...PROCESS_FAULTS, ...OUTSIDE_FAULTS];
const REPOSITORIES = ["acme/shop", "acme/billing", "acme/search", "example/site", "example/docs"];
const QUICK_PULLS = 12;
/** Every fault is dealt out once for this many pull requests. */
const PULLS_A_ROUND = 70;
const PULLS_A_RANDOM_KILL = 15;
/** A fault can miss its moment, as when another kills the writer first. It gets this many more pull requests. */
const ENCORES = 3;

const [text, flag] = [{ type: "string" }, { type: "boolean" }] as const;
const options = z
  .object({
    seed: z.string().default("1"),
    pulls: z.coerce.number().int().min(1).max(5000).optional(),
    postgres: z.boolean().default(false),
    quick: z.boolean().default(false),
  })
  .parse(parseArgs({ options: { seed: text, pulls: text, postgres: flag, quick: flag } }).values);
const pullCount = options.pulls ?? (options.quick ? QUICK_PULLS : 200);
// A kill costs every running job an attempt, and a short run's kills lie close together.
const pullsAtOnce = pullCount < PULLS_A_ROUND ? 4 : 8;
/** Stretches the time-outs on a busy machine, where they would strike at everything. */
const slack = Math.min(Math.max(1, Math.round(loadavg()[0]! / availableParallelism())), 5);
const startedAt = Date.now();
const deadline = startedAt + (900_000 + pullCount * 6000) * slack;

const seconds = () => Math.round((Date.now() - startedAt) / 1000);
let draws = 0;
const random = () =>
  createHash("sha256").update(`${options.seed} ${draws++}`).digest().readUInt32BE() / 2 ** 32;
const fired = new Map(FAULTS.map(({ name }) => [name, 0]));
const modelHooks: Run["modelHooks"] = new Set();
const answered: ModelCall[] = [];

async function answer(call: ModelCall) {
  for (const hook of modelHooks) {
    const spoiled = await hook(call);
    if (spoiled) return spoiled;
  }
  answered.push(call);
  return flagMarkedLines(call);
}

function hasMissedDeliveries({ github }: Run): boolean {
  const attempts = Map.groupBy(github.deliveries, ({ guid }) => guid).values();
  const isMissed = ({ status, payload }) => payload.sender.type !== "Bot" && (status === 0 || status === 503);
  return [...attempts].some((tries) => tries.every(isMissed));
}

/** The service looks for missed deliveries at its start and every five minutes, which the run does not wait for. */
async function hurryResends(run: Run, until: () => boolean): Promise<void> {
  const searching = run.db
    .selectFrom("jobs")
    .select("id")
    .where("kind", "=", "resend")
    .where("state", "in", ["waiting", "running"]);
  for (let waited = 0, { stops } = run.fleet; !until(); await sleep(500)) {
    // A search that is under way would finish in the grace time, and have GitHub resend to a service that is stopping.
    const isIdle = hasMissedDeliveries(run) && !(await run.fleet.inTurn(() => searching.executeTakeFirst()));
    waited = isIdle && stops === run.fleet.stops ? waited + 500 : 0;
    stops = run.fleet.stops;
    if (waited < 4000 * slack) continue;
    await run.fleet.inTurn(async () => {
      if (!hasMissedDeliveries(run) || stops !== run.fleet.stops) return;
      await run.fleet.stop("SIGTERM", run.fleet.workers.slice(0, 1));
      await run.fleet.start(run.fleet.workers.slice(0, 1));
    });
  }
}

async function quiet(run: Run): Promise<void> {
  const busy = run.db.selectFrom("jobs").select("id").where("state", "in", ["waiting", "running"]);
  while (hasMissedDeliveries(run) || (await run.fleet.inTurn(() => busy.executeTakeFirst()))) {
    if (Date.now() > deadline)
      return void run.violations.push("The service was still busy when time ran out");
    await sleep(250);
  }
}

async function exercise(run: Run) {
  const repositories = REPOSITORIES.map((name) => run.github.createRepository(name));
  const count = ({ name }: Fault) => {
    fired.set(name, fired.get(name)! + 1);
    console.error(`${seconds()} s: ${name}`);
  };
  let opened = 0;
  const perform = async (pulls: number, faults: Fault[]) => {
    const names = Array.from({ length: pulls }, () => `change${++opened}`);
    await pLimit(pullsAtOnce).map(plan(names, faults, random), async (plot, index) => {
      if (Date.now() < deadline) await play(run, repositories[index % repositories.length]!, plot, count);
      else run.violations.push(`Time ran out before ${plot.name}`);
    });
    await quiet(run);
  };
  const rounds = Array(Math.ceil(pullCount / PULLS_A_ROUND))
    .fill(FAULTS)
    .flat();
  await perform(pullCount, [
    ...rounds,
    ...Array(Math.floor(pullCount / PULLS_A_RANDOM_KILL)).fill(RANDOM_KILL),
  ]);
  for (let encore = 0; encore < ENCORES; encore++) {
    const missing = FAULTS.filter(({ name }) => fired.get(name) === 0);
    if (missing.length > 0) await perform(Math.ceil(missing.length / 2), missing);
  }
  return repositories;
}

function report(run: Run, repositories: Awaited<ReturnType<typeof exercise>>): void {
  const outcomes = repositories.flatMap(({ pulls }) => pulls.map(outcomeOf));
  const having = (outcome: string | null) => outcomes.filter((other) => other === outcome).length;
  const paid = answered.filter(({ usage }) => usage).map(({ step, prompt }) => step + prompt);
  const violations = [
    ...run.violations,
    ...repositories.flatMap(violationsIn),
    ...[...fired].filter(([, times]) => times === 0).map(([name]) => `Never fired: ${name}`),
  ];
  for (const [name, times] of fired) console.log(`${String(times).padStart(4)}  ${name}`);
  console.log(`
${options.postgres ? "PostgreSQL, one web process and three workers" : "SQLite, one process"}, seed ${options.seed}, ${seconds()} s
${outcomes.length} pull requests: ${having("reviewed")} reviewed, ${having("failed")} visibly failed, ${having(null)} lost
${paid.length} scripted model calls, ${paid.length - new Set(paid).size} of them paid twice
${violations.length} violations`);
  for (const violation of violations) console.log(`  ${violation}`);
  if (violations.length > 0) process.exitCode = 1;
}

await withCleanUp(async (cleanUp) => {
  const DATA_DIR = mkdtempSync(join(tmpdir(), "tribunal-faults-"));
  cleanUp.defer(() => rmSync(DATA_DIR, { recursive: true, force: true, maxRetries: 3 }));
  const postgres = options.postgres ? cleanUp.adopt(await startPostgres(), (server) => server.stop()) : null;
  const github = cleanUp.adopt(await startGitHub(), (server) => server.close());
  const model = cleanUp.adopt(await startModelServer({ answer, latencyMs: 50 }), (server) => server.close());
  const environment = {
    ...github.env(),
    ...model.env(),
    DATA_DIR,
    DATABASE_URL: postgres?.url,
    OSV_API_URL: `${model.url}/no-osv`,
    TRIBUNAL_JOB_LEASE_MS: String(4000 * slack),
    TRIBUNAL_JOB_BACKOFF_MS: "30",
    TRIBUNAL_PUSH_DELAY_MS: "200",
    TRIBUNAL_MODEL_TIMEOUT_SECONDS: String(3 * slack),
  };
  const { db } = cleanUp.adopt(await openStore(environment), (store) => store.close());
  const fleet = new Fleet(github, environment, postgres ? ["web", "worker", "worker", "worker"] : ["all"]);
  cleanUp.defer(() => fleet.close());
  await fleet.inTurn(() => fleet.start());

  const violations: string[] = [];
  const meanwhile = (disruption: Promise<unknown>) =>
    void disruption.catch((error) => violations.push(String(error)));
  const run = {
    github,
    fleet,
    db,
    postgres: options.postgres,
    modelHooks,
    violations,
    random,
    meanwhile,
    deadline,
  };
  let over = false;
  meanwhile(hurryResends(run, () => over));
  const repositories = await exercise(run).finally(() => {
    over = true;
  });
  report(run, repositories);
});
