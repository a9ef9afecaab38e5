import { once } from "node:events";
import { expect, onTestFinished, test, vi } from "vitest";
import { z } from "zod";
import { jobHandler, NeverRetry, RetryAt } from "../../src/jobs/job.ts";
import { startWorkers } from "../../src/jobs/workers.ts";
import { ON_POSTGRES } from "../support/database.ts";
import { memoryLogging } from "../support/logging.ts";
import { aJob, testQueue } from "../support/queue.ts";

const HOUR = 3_600_000;
const handler = (handling, name = "work") =>
  jobHandler({ name, payload: z.object({ n: z.number().optional() }) }, { pool: "reviews", ...handling });
const eventually = (check) => vi.waitFor(check, { timeout: 30_000, interval: 10 });
const untilAborted = ({ signal }) => once(signal, "abort").then(() => signal.throwIfAborted());
const failing = (error = new Error("boom")) => vi.fn().mockRejectedValue(error);

async function work({ queue, jobs }, handlers, options = {}) {
  const defaults = { logging: memoryLogging(), reviewWorkers: 2, leaseMs: HOUR, backoffMs: 1 };
  const workers = await startWorkers({ queue, handlers, ...defaults, ...options });
  onTestFinished(() => workers.stop(0));
  const settled = (expected) => eventually(async () => expect(await jobs()).toMatchObject(expected));
  return { ...workers, settled };
}

test("a job added in the process starts without a poll, and a kind with no handler waits", async () => {
  const setting = await testQueue();
  const run = vi.fn();
  const timers = vi.spyOn(globalThis, "setInterval").mockReturnValueOnce(setTimeout(() => {}));
  const { settled } = await work(setting, [handler({ run })]);
  timers.mockRestore();
  for (const key of ["a", "b"]) {
    await setting.queue.enqueue([aJob(key, { payload: { n: 1 } }), aJob("x", { kind: "unknown" })]);
    await eventually(() =>
      expect(run.mock.lastCall?.[0]).toMatchObject({ key, attempt: 1, payload: { n: 1 } }),
    );
  }
  await settled([{ state: "done" }, { state: "waiting", attempts: 0 }, { state: "done" }]);
});

test("a job that keeps failing follows its schedule, is parked, and is reported without secrets", async () => {
  const setting = await testQueue();
  const [run, onParked] = [failing(new Error("refused hunter-two\0")), vi.fn()];
  const logging = memoryLogging({ SMTP_PASSWORD: "hunter-two" });
  const { settled } = await work(setting, [handler({ run, onParked, retryDelaysMs: [1, 1] })], { logging });
  await setting.queue.enqueue([aJob("a")]);
  await settled([{ state: "parked", attempts: 3, error: "refused [redacted]\ufffd" }]);
  expect(run.mock.calls.map(([job]) => job.attempt)).toEqual([1, 2, 3]);
  expect(onParked.mock.calls).toMatchObject([[{ key: "a", error: "refused [redacted]\0" }]]);
});

test("the default back-off starts from the setting", async () => {
  const setting = await testQueue();
  const { settled } = await work(setting, [handler({ run: failing() })], { backoffMs: HOUR });
  const start = Date.now();
  await setting.queue.enqueue([aJob("a")]);
  await settled([{ state: "waiting", attempts: 1, error: "boom" }]);
  expect(Math.round((Date.parse((await setting.jobs())[0].runAt) - start) / HOUR)).toBe(1);
});

test("RetryAt counts no attempt; NeverRetry and a wrong payload park at once", async () => {
  const setting = await testQueue();
  const at = new Date(Date.now() + HOUR);
  const run = ({ key }) =>
    Promise.reject(key === "limited" ? new RetryAt(at, "rate limit") : new NeverRetry("gone"));
  const { settled } = await work(setting, [handler({ run })]);
  await setting.queue.enqueue([aJob("limited"), aJob("gone"), aJob("wrong", { payload: { n: "one" } })]);
  await settled([
    { state: "waiting", attempts: 0, runAt: at.toISOString(), error: "rate limit" },
    { state: "parked", attempts: 1, error: "gone" },
    { state: "parked", attempts: 1, error: expect.stringContaining("payload is not valid") },
  ]);
});

test("a failed report is tried again, a bounded number of times, without running the job again", async () => {
  const setting = await testQueue();
  const [run, onParked] = [failing(new NeverRetry("gone")), failing()];
  const { settled } = await work(setting, [handler({ run, onParked })]);
  await setting.queue.enqueue([aJob("a")]);
  await settled([{ state: "parked", attempts: 1, error: "gone" }]);
  expect([run.mock.calls.length, onParked.mock.calls.length]).toEqual([1, 4]);
});

test("a job that crashes every worker is parked and reported", async () => {
  const setting = await testQueue();
  await setting.queue.enqueue([aJob("a")]);
  for (const _crash of [1, 2]) {
    await setting.queue.leases.take("work", -1);
    await setting.queue.leases.recoverExpired();
  }
  const [run, onParked] = [vi.fn(), vi.fn()];
  const { settled } = await work(setting, [handler({ run, onParked, retryDelaysMs: [1] })]);
  await settled([{ state: "parked", attempts: 2, error: expect.stringContaining("worker stopped") }]);
  expect([run.mock.calls.length, onParked.mock.calls.length]).toEqual([0, 1]);
});

test("a full review pool holds back reviews but not events", async () => {
  const setting = await testQueue();
  const events = handler({ pool: "events", run: async () => {} }, "event");
  const { settled } = await work(setting, [handler({ run: untilAborted }), events]);
  await setting.queue.enqueue([aJob("a"), aJob("b"), aJob("c"), aJob("e", { kind: "event" })]);
  await settled(["running", "running", "waiting", "done"].map((state) => ({ state })));
});

test("a lease is renewed while the job runs, and losing it aborts the handler", async () => {
  const setting = await testQueue();
  const run = vi.fn(untilAborted);
  await work(setting, [handler({ run })], { leaseMs: 4000 });
  await setting.queue.enqueue([aJob("a")]);
  await eventually(() => expect(run).toHaveBeenCalled());
  const expiry = async () => (await setting.db.selectFrom("jobs").selectAll().execute())[0].leaseExpiresAt!;
  const first = await expiry();
  await eventually(async () => expect(await expiry()).toBeGreaterThan(first));
  await setting.db.updateTable("jobs").set({ leaseId: "another worker" }).execute();
  await eventually(() => expect(run.mock.calls[0][0].signal.reason?.message).toMatch(/lease was lost/));
});

test("stopping lets a job finish, and takes no other", async () => {
  const setting = await testQueue();
  const finish = Promise.withResolvers<void>();
  const { settled, stop } = await work(setting, [handler({ run: () => finish.promise })], {
    reviewWorkers: 1,
  });
  await setting.queue.enqueue([aJob("a"), aJob("b")]);
  await settled([{ state: "running" }, { state: "waiting" }]);
  const stopped = stop(HOUR);
  finish.resolve();
  await stopped;
  expect(await setting.jobs()).toMatchObject([{ state: "done" }, { state: "waiting" }]);
});

test("stopping releases what cannot finish, even a handler that ignores its signal", async () => {
  const setting = await testQueue();
  const run = (job) => (job.key === "deaf" ? new Promise(() => {}) : untilAborted(job));
  const { settled, stop } = await work(setting, [handler({ run })]);
  await setting.queue.enqueue([aJob("polite"), aJob("deaf")]);
  await settled([{ state: "running" }, { state: "running" }]);
  await stop(0);
  expect(await setting.jobs()).toMatchObject(Array(2).fill({ state: "waiting", attempts: 0, error: null }));
});

test("several workers run each job once, and each lane in order", async () => {
  const setting = await testQueue();
  const steps: Record<string, string[]> = { 0: [], 1: [], 2: [] };
  const run = async ({ payload: { n } }) => {
    steps[n % 3].push(`start ${n}`);
    await new Promise((resolve) => setTimeout(resolve, 2));
    steps[n % 3].push(`end ${n}`);
  };
  const { settled } = await work(setting, [handler({ run })]);
  for (const _worker of [2, 3]) await work(await testQueue(setting.environment), [handler({ run })]);
  const numbers = [...Array(30).keys()];
  await setting.queue.enqueue(numbers.map((n) => aJob(`${n}`, { payload: { n }, lane: `${n % 3}` })));
  await settled(numbers.map(() => ({ state: "done", attempts: 1 })));
  for (const lane of [0, 1, 2]) {
    expect(steps[lane]).toEqual(
      numbers.filter((n) => n % 3 === lane).flatMap((n) => [`start ${n}`, `end ${n}`]),
    );
  }
});

test.skipIf(ON_POSTGRES)(
  "a lone SQLite worker takes over at once, but never from one that is alive",
  async () => {
    const first = await testQueue();
    await first.queue.leases.join();
    await first.queue.enqueue([aJob("a")]);
    await first.queue.leases.take("work", HOUR);
    const second = await testQueue(first.environment);
    await second.queue.leases.join();
    expect(await first.jobs()).toMatchObject([{ state: "running" }]);
    await Promise.all([first.queue.close(), second.queue.close()]);
    const { settled } = await work(await testQueue(first.environment), [handler({ run: async () => {} })]);
    await settled([{ state: "done", attempts: 2 }]);
  },
);
