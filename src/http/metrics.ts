import type { FastifyInstance } from "fastify";
import pLimit from "p-limit";
import { Counter, Gauge, Histogram, Registry } from "prom-client";
import { queueDepth } from "../jobs/queue/records.ts";
import { type Result, VERDICTS } from "../review/result.ts";
import { END_STATES, followEndedReviews } from "../store/queries/ended-reviews.ts";
import { resultOf } from "../store/reviews.ts";
import type { Database } from "../store/schema.ts";
import { askForBearer, hasBearer } from "./api/bearer.ts";
import type { Web } from "./web.ts";

const SECONDS = [1, 2.5, 5, 10, 20, 40, 80, 160, 320, 640];
/** Repositories name their own personas, so a step's full name would make a label without bounds. */
const STEP_LABELS = ["specialist", "verifier", "lead"];

/** Everything is read from the database, so any process reports the work of all. */
export async function metricsRoute(app: FastifyInstance, { db, adminToken }: Web): Promise<void> {
  const registry = new Registry();
  const updates = [queueMetrics(db, registry), await reviewMetrics(db, registry)];
  const oneAtATime = pLimit(1);
  app.get("/metrics", async (request, reply) => {
    if (!hasBearer(request, adminToken)) return askForBearer(reply);
    const text = await oneAtATime(async () => {
      for (const update of updates) await update();
      return registry.metrics();
    });
    return reply.type(registry.contentType).send(text);
  });
}

function queueMetrics(db: Database, registry: Registry): () => Promise<void> {
  const gauge = (name: string, help: string, labelNames: string[]): Gauge =>
    new Gauge({ name, help, labelNames, registers: [registry] });
  const depth = gauge("tribunal_queue_jobs", "Jobs that are waiting, running or parked.", ["kind", "state"]);
  const age = gauge("tribunal_queue_oldest_seconds", "How long the oldest waiting job has been due.", []);
  return async () => {
    const rows = await queueDepth(db);
    depth.reset();
    for (const { kind, state, count } of rows) depth.set({ kind, state }, count);
    age.set(
      Math.max(0, ...rows.map(({ state, oldestAgeMs }) => (state === "waiting" ? oldestAgeMs : 0))) / 1000,
    );
  };
}

async function reviewMetrics(db: Database, registry: Registry): Promise<() => Promise<void>> {
  const registers = [registry];
  const counter = (name: string, help: string, ...labelNames: string[]): Counter =>
    new Counter({ name, help, labelNames, registers });
  const histogram = (name: string, help: string, ...labelNames: string[]): Histogram =>
    new Histogram({ name, help, labelNames, registers, buckets: SECONDS });
  const reviews = counter("tribunal_reviews_total", "Reviews that ended.", "outcome");
  const verdicts = counter("tribunal_verdicts_total", "Published reviews, by the verdict given.", "verdict");
  const steps = counter("tribunal_steps_total", "Model calls of published reviews.", "step", "outcome");
  const tokens = counter(
    "tribunal_tokens_total",
    "Tokens of published reviews. Input includes cached.",
    "type",
  );
  const cost = counter("tribunal_cost_usd_total", "Cost of published reviews, where the price is known.");
  const reviewTimes = histogram("tribunal_review_duration_seconds", "Time to a published review's result.");
  const stepTimes = histogram(
    "tribunal_step_duration_seconds",
    "Time of a model call with its tools.",
    "step",
  );
  // A rate cannot see the first step of a series that did not start at zero.
  for (const outcome of END_STATES) reviews.inc({ outcome }, 0);
  for (const verdict of VERDICTS) verdicts.inc({ verdict }, 0);
  for (const type of ["input", "cached", "output"]) tokens.inc({ type }, 0);

  function count(result: Result): void {
    verdicts.inc({ verdict: result.verdict });
    reviewTimes.observe(result.ms / 1000);
    for (const { name, outcome, ms, usage } of result.steps) {
      const step = STEP_LABELS.find((label) => label === name.split("/")[0]) ?? "other";
      steps.inc({ step, outcome });
      stepTimes.observe({ step }, ms / 1000);
      tokens.inc({ type: "input" }, usage.inputTokens);
      tokens.inc({ type: "cached" }, usage.cachedTokens);
      tokens.inc({ type: "output" }, usage.outputTokens);
      cost.inc(usage.costUsd ?? 0);
    }
  }

  const endedReviews = await followEndedReviews(db);
  return async () => {
    for await (const review of endedReviews()) {
      reviews.inc({ outcome: review.state });
      if (review.state === "published" && review.result) count(resultOf(review));
    }
  };
}
