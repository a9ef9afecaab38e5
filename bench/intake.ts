// Deliveries a second: the built service, which stores each before answering, beside Probot, which stores none.
import { randomUUID } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import autocannon from "autocannon";
import { z } from "zod";
import { PULL_REQUEST_ACTIONS } from "../src/jobs/events/event.ts";
import { openStore } from "../src/store/store.ts";
import { serve, startListening } from "../test/support/serve.ts";
import { deliveryHeaders, EXAMPLES } from "../test/support/webhooks.ts";

const TARGET_RATIO = 1.2;
const WARM_UP_SECONDS = 2;
const WEBHOOK_SECRET = randomUUID();

const count = z.coerce.number().int().positive();
const flag = { type: "string" } as const;
const { seconds, rounds, connections } = z
  .object({ seconds: count.default(5), rounds: count.default(3), connections: count.default(50) })
  .parse(parseArgs({ options: { seconds: flag, rounds: flag, connections: flag } }).values);

const deliveries = EXAMPLES.filter(
  ({ name, body }) => name === "pull_request" && PULL_REQUEST_ACTIONS.includes(body.action),
).map(({ name, body }) => {
  const bytes = Buffer.from(JSON.stringify(body));
  return { body: bytes, headers: deliveryHeaders(WEBHOOK_SECRET, name, bytes) };
});

/** Sends the payloads in rotation, each under a new delivery id, and adds the acknowledged ids to `accepted`. */
async function load(url: string, duration: number, accepted: string[] = []) {
  let sent = 0;
  const request = {
    method: "POST",
    path: "/webhook",
    setupRequest(base, context) {
      const { body, headers } = deliveries[sent++ % deliveries.length];
      context.id = randomUUID();
      return { ...base, body, headers: { ...headers, "x-github-delivery": context.id } };
    },
    onResponse(status, _body, context) {
      if (status === 202) accepted.push(context.id);
    },
  };
  const result = await autocannon({ url, connections, duration, requests: [request] });
  if (result.non2xx || result.errors)
    throw new Error(`${url}: ${result.non2xx} refusals, ${result.errors} errors`);
  return { rate: result["2xx"] / result.duration, p99: result.latency.p99 };
}

async function countLost(DATA_DIR: string, accepted: string[]): Promise<number> {
  const store = await openStore({ DATA_DIR });
  const stored = new Set((await store.db.selectFrom("jobs").select("key").execute()).map(({ key }) => key));
  await store.close();
  return accepted.filter((id) => !stored.has(id)).length;
}

const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];

const DATA_DIR = mkdtempSync(join(tmpdir(), "tribunal-intake-"));
const servers: Awaited<ReturnType<typeof serve>>[] = [];
try {
  const receiver = fileURLToPath(new URL("probot-receiver.js", import.meta.url));
  servers.push(await startListening([receiver], { WEBHOOK_SECRET, LOG_LEVEL: "warn" }));
  // Intake alone is compared, so nothing drains the queue, and its bound is lifted.
  servers.push(
    await serve({ DATA_DIR, WEBHOOK_SECRET, TRIBUNAL_MAX_WAITING_JOBS: "100000000" }, ["--role", "web"]),
  );
  const [probot, tribunal] = servers;
  const accepted: string[] = [];
  await load(probot.url, WARM_UP_SECONDS);
  await load(tribunal.url, WARM_UP_SECONDS, accepted);

  console.log(
    `${cpus().length} × ${cpus()[0].model}, Node ${process.versions.node}, shared with the load generator`,
  );
  console.log(
    `${deliveries.length} published pull_request payloads, ${connections} connections, ${seconds} s a round`,
  );
  const ratios: number[] = [];
  for (let round = 1; round <= rounds; round++) {
    const theirs = await load(probot.url, seconds);
    const ours = await load(tribunal.url, seconds, accepted);
    const shown = ({ rate, p99 }) => `${Math.round(rate)}/s (p99 ${p99} ms)`;
    console.log(`Round ${round}: Probot ${shown(theirs)}, Tribunal ${shown(ours)}`);
    ratios.push(ours.rate / theirs.rate);
  }

  // Killed outright, so that nothing can be written after the fact.
  await tribunal.stop("SIGKILL");
  const lost = await countLost(DATA_DIR, accepted);
  console.log(`Median ratio ${median(ratios).toFixed(2)} (target ${TARGET_RATIO})`);
  console.log(`${accepted.length} deliveries answered 202, ${lost} of them not stored`);
  if (lost > 0 || accepted.length === 0 || median(ratios) < TARGET_RATIO) process.exitCode = 1;
} finally {
  await Promise.all(servers.map((server) => server.stop("SIGKILL")));
  rmSync(DATA_DIR, { recursive: true, force: true });
}
