import { randomUUID } from "node:crypto";
import { fileURLToPath } from "node:url";
import { openStore } from "../../src/store/store.ts";
import { temporaryFolder } from "../../test/support/git.ts";
import { serve, startListening } from "../../test/support/serve.ts";
import { type Figure, median } from "../review/figures.ts";
import { signedDeliveries } from "./deliveries.ts";
import { flood } from "./flood.ts";

const TARGET_RATIO = 1.2;
const PROBOT = fileURLToPath(new URL("probot-receiver.js", import.meta.url));

/** The built service, which stores each delivery before it answers, in turns with Probot, which stores none. */
export async function measureRate({
  rounds,
  ...load
}: Record<"rounds" | "seconds" | "connections", number>): Promise<Figure[]> {
  const [DATA_DIR, WEBHOOK_SECRET] = [temporaryFolder(), randomUUID()];
  const deliveries = signedDeliveries(WEBHOOK_SECRET);
  const servers: Awaited<ReturnType<typeof serve>>[] = [];
  const turns = [];
  try {
    servers.push(await startListening([PROBOT], { WEBHOOK_SECRET, LOG_LEVEL: "warn" }));
    // Intake alone is compared, so nothing drains the queue, and its bound is lifted.
    servers.push(
      await serve({ DATA_DIR, WEBHOOK_SECRET, TRIBUNAL_MAX_WAITING_JOBS: "100000000" }, ["--role", "web"]),
    );
    for (let round = 0; round <= rounds; round++) {
      const theirs = await flood({ url: servers[0]!.url, deliveries, ...load });
      turns.push({ theirs, ours: await flood({ url: servers[1]!.url, deliveries, ...load }) });
    }
  } finally {
    // Killed outright, so that nothing can be written after the fact.
    await Promise.all(servers.map((server) => server.stop("SIGKILL")));
  }

  const store = await openStore({ DATA_DIR });
  const stored = new Set((await store.db.selectFrom("jobs").select("key").execute()).map(({ key }) => key));
  await store.close();
  const accepted = turns.flatMap(({ ours }) => ours.accepted);
  const lost = accepted.filter((id) => !stored.has(id)).length;
  const ratio = median(turns.slice(1).map(({ ours, theirs }) => ours.rate / theirs.rate));
  return [
    ...turns.map(({ ours, theirs }, round) => ({
      name: round === 0 ? "Warm-up" : `Round ${round}`,
      value: `Probot ${theirs.rate.toFixed(0)}/s, Tribunal ${ours.rate.toFixed(0)}/s`,
    })),
    {
      name: "Median ratio",
      value: ratio.toFixed(2),
      target: { text: `at least ${TARGET_RATIO}`, met: ratio >= TARGET_RATIO },
    },
    {
      name: "Answered but not stored",
      value: `${lost} of ${accepted.length}`,
      target: { text: "none", met: lost === 0 },
    },
  ];
}
