import { expect, test } from "vitest";
import { startReview, updateReview } from "../../src/store/reviews.ts";
import { apiOf, startProcess, UPLOAD_TOKEN } from "../support/api.ts";
import { aJob, testQueue } from "../support/queue.ts";
import { aResult, aStep } from "../support/results.ts";
import { claim } from "../support/script.ts";
import { ADMIN_TOKEN, startTribunal } from "../support/tribunal.ts";

const get = ({ url }: { url: string }, token: string) =>
  fetch(`${url}/metrics`, { headers: { authorization: `Bearer ${token}` } });

async function scrape(service: { url: string }): Promise<Record<string, number>> {
  const samples = (await (await get(service, ADMIN_TOKEN)).text()).matchAll(/^tribunal_(\S+) (\S+)$/gm);
  return Object.fromEntries(
    [...samples].map(([, name, value]) => [name!.replaceAll('"', ""), Number(value)]),
  );
}

test("a web process counts another's review once, however often it is scraped", async () => {
  const { open, environment, service, model } = await startTribunal({ script: { logic: [claim()] } });
  const web = await startProcess("web", { ...environment, TRIBUNAL_UPLOAD_TOKEN: UPLOAD_TOKEN });
  expect([(await fetch(`${web.url}/metrics`)).status, (await get(web, UPLOAD_TOKEN)).status]).toEqual([
    401, 401,
  ]);
  expect(await scrape(web)).toMatchObject({ "reviews_total{outcome=published}": 0 });

  await open();
  const [{ id }] = (await apiOf(web)("/reviews")).json.items;
  const { usage } = (await apiOf(web)(`/reviews/${id}`)).json.result;
  for (const metrics of await Promise.all([scrape(web), scrape(web), scrape(service)])) {
    expect(metrics).toMatchObject({
      "reviews_total{outcome=published}": 1,
      "verdicts_total{verdict=request_changes}": 1,
      review_duration_seconds_count: 1,
      "step_duration_seconds_count{step=verifier}": 1,
      "steps_total{step=specialist,outcome=ok}": model.calls.filter(({ step }) =>
        step.startsWith("specialist"),
      ).length,
      "tokens_total{type=input}": usage.inputTokens,
      "tokens_total{type=output}": usage.outputTokens,
    });
  }
});

test("counters follow a review that ends long after later ones, and outlast its deletion", async () => {
  const { db, queue, environment } = await testQueue();
  const begin = (reviewId: string) =>
    startReview(db, {
      reviewId,
      repository: "acme/shop",
      pullNumber: 1,
      trigger: "push",
      title: "",
      author: "",
      url: "",
      headSha: "",
    });
  for (const id of ["before", "slow"]) await begin(id);
  await updateReview(db, "before", { state: "published", result: JSON.stringify(aResult()) });
  const web = await startProcess("web", environment);

  await updateReview(db, "slow", { state: "failed" });
  for (let index = 0; index < 110; index++) await begin(`later${index}`);
  await db.updateTable("reviews").set({ state: "cancelled" }).where("state", "=", "running").execute();
  await scrape(web);
  await scrape(web);
  const steps = [
    aStep({ name: "specialist/the-team-s-own" }),
    aStep({ name: "unheard-of", outcome: "fallback" }),
  ];
  await updateReview(db, "slow", { state: "published", result: JSON.stringify(aResult({ steps })) });
  await scrape(web);
  await db.deleteFrom("reviews").execute();
  await queue.enqueue([aJob("due", { runAt: new Date(Date.now() - 3_600_000) }), aJob("new")]);

  const metrics = await scrape(web);
  expect(metrics).toMatchObject({
    "reviews_total{outcome=published}": 1,
    "reviews_total{outcome=failed}": 1,
    "reviews_total{outcome=cancelled}": 110,
    "steps_total{step=specialist,outcome=ok}": 1,
    "steps_total{step=other,outcome=fallback}": 1,
    "tokens_total{type=cached}": 16_000,
    cost_usd_total: 0.0246,
    "queue_jobs{kind=work,state=waiting}": 2,
  });
  expect(metrics.queue_oldest_seconds).toBeGreaterThanOrEqual(3600);
  await db.updateTable("jobs").set({ state: "done" }).execute();
  expect(await scrape(web)).not.toHaveProperty(["queue_jobs{kind=work,state=waiting}"]);
});
