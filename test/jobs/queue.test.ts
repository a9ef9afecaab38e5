import { expect, test, vi } from "vitest";
import { listJobs, pruneJobs, queueDepth } from "../../src/jobs/queue/records.ts";
import { aJob, testQueue } from "../support/queue.ts";

const HOUR = 3_600_000;
const take = (queue, kind = "work") => queue.leases.take(kind, HOUR);
const of = (installationId: number, repository: string) => ({ tenant: { installationId, repository } });

async function runAll(queue, state = "done") {
  const keys: string[] = [];
  for (let job = await take(queue); job; job = await take(queue)) {
    keys.push(job.key);
    await queue.leases.end(job, { state });
  }
  return keys;
}

test("a key is one job, whether it is waiting, running or done", async () => {
  const { queue, jobs } = await testQueue();
  expect(await queue.enqueue([aJob("a"), aJob("a")])).toBe(1);
  expect(await queue.enqueue([aJob("a")])).toBe(0);
  const job = await take(queue);
  expect(await queue.enqueue([aJob("a")])).toBe(0);
  await queue.leases.end(job, { state: "done" });
  expect(await queue.enqueue([aJob("a")])).toBe(0);
  expect(await jobs()).toMatchObject([{ key: "a", state: "done", attempts: 1 }]);
});

test("a parked job comes back by its key or by a retry, with fresh attempts", async () => {
  const { queue, jobs } = await testQueue();
  await queue.enqueue([aJob("a"), aJob("b")]);
  await runAll(queue, "parked");
  const [, b] = await jobs();
  expect(await queue.enqueue([aJob("a")])).toBe(1);
  expect([await queue.retry(b.id), await queue.retry(b.id), await queue.retry(999)]).toEqual([
    true,
    false,
    false,
  ]);
  expect((await jobs()).map((job) => job.attempts)).toEqual([0, 0]);
  expect(await runAll(queue)).toEqual(["a", "b"]);
});

test("a failed transaction adds no job", async () => {
  const { queue, jobs } = await testQueue();
  const failing = queue.transaction(async (_trx, enqueue) => {
    await enqueue([aJob("a")]);
    throw new Error("later step");
  });
  await expect(failing).rejects.toThrow("later step");
  await queue.enqueue([aJob("b")]);
  expect(await runAll(queue)).toEqual(["b"]);
  expect(await jobs()).toHaveLength(1);
});

test("a lane runs one job at a time and in order, across kinds and processes", async () => {
  const { queue, environment } = await testQueue();
  const other = (await testQueue(environment)).queue;
  const lane = "acme/shop#1";
  await queue.enqueue([
    aJob("1", { lane }),
    aJob("2", { lane, kind: "reply" }),
    aJob("3", { lane }),
    aJob("free"),
  ]);
  expect(await take(other, "reply")).toBeNull();
  const taken = (await Promise.all([take(queue), take(other), take(queue), take(other)])).filter(Boolean);
  expect(taken.map((job) => job.key).sort()).toEqual(["1", "free"]);
  for (const job of taken) await queue.leases.end(job, { state: "done" });
  expect(await take(queue)).toBeNull();
  for (const [kind, key] of [
    ["reply", "2"],
    ["work", "3"],
  ]) {
    const job = await vi.waitUntil(() => take(other, kind), 20_000);
    expect(job.key).toBe(key);
    await other.leases.end(job, { state: "done" });
  }
});

test("a job that is not due neither runs nor blocks its lane", async () => {
  const { queue } = await testQueue();
  const lane = "lane";
  await queue.enqueue([
    aJob("later", { lane, runAt: new Date(Date.now() + HOUR) }),
    aJob("failing", { lane }),
    aJob("next", { lane }),
  ]);
  await queue.leases.end(await take(queue), { state: "waiting", runAt: Date.now() + HOUR });
  expect(await runAll(queue)).toEqual(["next"]);
});

test("installations take turns, however many repositories one has", async () => {
  const { queue } = await testQueue();
  await queue.enqueue(Array.from({ length: 10 }, (_, n) => aJob(`busy${n}`, of(1, `acme/shop${n}`))));
  await queue.enqueue([aJob("quiet1", of(2, "other/site")), aJob("quiet2", of(2, "other/site"))]);
  expect((await runAll(queue)).slice(0, 4)).toEqual(expect.arrayContaining(["quiet1", "quiet2"]));
});

test("a busy repository does not starve another of its installation", async () => {
  const { queue } = await testQueue();
  await queue.enqueue(Array.from({ length: 10 }, (_, n) => aJob(`busy${n}`, of(1, "acme/shop"))));
  await queue.enqueue([aJob("quiet", of(1, "acme/site"))]);
  expect((await runAll(queue)).slice(0, 3)).toContain("quiet");
});

test("an expired lease passes on, and its old holder can change nothing", async () => {
  const { queue, jobs } = await testQueue();
  await queue.enqueue([aJob("a", { lane: "lane" }), aJob("alive")]);
  const stale = (await queue.leases.take("work", -1))!;
  await take(queue);
  await queue.leases.recoverExpired();
  expect(await take(queue)).toMatchObject({ key: "a", attempts: 2 });
  expect(await take(queue)).toBeNull();
  expect(await queue.leases.update(stale, { leaseExpiresAt: 0 })).toBe(false);
  expect(await queue.leases.end(stale, { state: "done" })).toBe(false);
  expect((await jobs()).map((job) => job.state)).toEqual(["running", "running"]);
});

test("jobs are listed in pages, measured and pruned", async () => {
  const { queue, db, jobs } = await testQueue();
  await queue.enqueue([aJob("a"), aJob("b"), aJob("c", of(1, "Acme/Shop"))]);
  await runAll(queue);
  await queue.enqueue([aJob("d", { kind: "reply", runAt: new Date(Date.now() - HOUR) })]);
  const page = async (query) => {
    const { jobs, nextCursor } = await listJobs(db, { limit: 2, ...query });
    return [jobs.map((job) => job.key).join(""), nextCursor];
  };
  const [keys, cursor] = await page({ state: "done" });
  expect(keys).toBe("cb");
  expect(await page({ state: "done", cursor })).toEqual(["a", null]);
  expect(await page({ kind: "reply" })).toEqual(["d", null]);
  expect(await page({ repository: "acme/shop" })).toEqual(["c", null]);

  const depth = await queueDepth(db);
  expect(depth).toMatchObject([{ kind: "reply", state: "waiting", count: 1 }]);
  expect(depth[0].oldestAgeMs).toBeGreaterThanOrEqual(HOUR);
  expect(await pruneJobs(db, new Date(Date.now() - HOUR))).toBe(0);
  expect(await pruneJobs(db, new Date(Date.now() + HOUR))).toBe(3);
  expect(await jobs()).toMatchObject([{ key: "d" }]);
});

test("a lease that is renewed while it is being recovered stays with its worker", async () => {
  const { queue, jobs } = await testQueue();
  await queue.enqueue([aJob("a")]);
  const job = (await queue.leases.take("work", -1))!;
  const end = queue.leases.end.bind(queue.leases);
  queue.leases.end = async (...call) => {
    await queue.leases.update(job, { leaseExpiresAt: Date.now() + 60_000 });
    return end(...call);
  };
  await queue.leases.recoverExpired();
  expect(await jobs()).toMatchObject([{ state: "running" }]);
});
