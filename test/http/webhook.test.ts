import { Readable } from "node:stream";
import * as fc from "fast-check";
import { sql } from "kysely";
import { expect, test, vi } from "vitest";
import { createApp } from "../../src/http/app.ts";
import { healthRoutes } from "../../src/http/health.ts";
import { MAX_WEBHOOK_BYTES, webhookRoute } from "../../src/http/webhook.ts";
import { createIntake } from "../../src/jobs/intake.ts";
import { ON_POSTGRES, sqliteEnvironment, testStore } from "../support/database.ts";
import { memoryLogging } from "../support/logging.ts";
import { testQueue } from "../support/queue.ts";
import { deliveryHeaders, example } from "../support/webhooks.ts";

const SECRET = "shared with the sender";
const OPENED = JSON.stringify({ ...example("pull_request", "opened"), note: "naïve 😀" }, null, 1);

async function receiver({ secret = () => SECRET, maxWaiting = 1000, environment }: any = {}) {
  const setting = await testQueue(environment);
  const intake = createIntake(setting.db, setting.queue, maxWaiting);
  const app = createApp(memoryLogging().log)
    .register(webhookRoute, { secret, allowedOwners: [], intake })
    .register(healthRoutes, { db: setting.db, missing: async () => [] });
  async function post(payload: string | Buffer = OPENED, overrides = {}) {
    const all = { ...deliveryHeaders(SECRET, "pull_request", payload), ...overrides };
    const headers = Object.fromEntries(Object.entries(all).filter(([, value]) => value));
    return (await app.inject({ method: "POST", url: "/webhook", payload, headers })).statusCode;
  }
  return { ...setting, app, post };
}

test("JSON and form deliveries are stored before their 202, and one sent twice is one job", async () => {
  const { post, jobs } = await receiver();
  const form = { "content-type": "application/x-www-form-urlencoded", "x-github-delivery": "form" };
  expect(await post(OPENED, { "x-github-delivery": "json" })).toBe(202);
  expect(await post(OPENED, { "x-github-delivery": "json" })).toBe(202);
  expect(await post(new URLSearchParams({ payload: OPENED }).toString(), form)).toBe(202);
  const stored = await jobs();
  expect(stored.map((job) => job.key)).toEqual(["json", "form"]);
  expect(stored[1].payload).toEqual(stored[0].payload);
});

test("what is not a signed, readable event of interest stores nothing", async () => {
  const { post, jobs } = await receiver();
  const signature = (value) => ({ "x-hub-signature-256": value });
  const cases: [number, string | Buffer, object?][] = [
    [401, OPENED, signature("")],
    [401, OPENED, signature("sha256=é")],
    [401, OPENED, deliveryHeaders("another secret", "pull_request", OPENED)],
    [401, `${OPENED} `, deliveryHeaders(SECRET, "pull_request", OPENED)],
    [401, "{", signature(`sha256=${"0".repeat(64)}`)],
    [400, "{"],
    [400, ""],
    [400, "null"],
    [400, Buffer.from([0x7b, 0xff, 0x7d])],
    [400, '{"action":"opened"}'],
    [400, "other=1", { "content-type": "application/x-www-form-urlencoded" }],
    [400, OPENED, { "x-github-delivery": "" }],
    [400, OPENED, { "x-github-event": "" }],
    [200, OPENED, { "x-github-event": "constructor" }],
    [200, '{"action":"assigned"}'],
  ];
  const statuses = await Promise.all(cases.map(([, body, headers]) => post(body, headers)));
  expect(statuses).toEqual(cases.map(([status]) => status));
  expect(await jobs()).toEqual([]);
});

test("a body at the limit is read, and one byte more is refused", async () => {
  const { post } = await receiver();
  const body = Buffer.alloc(MAX_WEBHOOK_BYTES + 1, " ");
  body.write(OPENED);
  expect([await post(body.subarray(0, -1)), await post(body)]).toEqual([202, 413]);
});

test("deliveries are refused until there is a secret, which can then change without a restart", async () => {
  const secret = vi
    .fn()
    .mockReturnValueOnce(undefined)
    .mockResolvedValueOnce(SECRET)
    .mockReturnValue("rotated");
  const { post } = await receiver({ secret });
  expect([await post(), await post(), await post()]).toEqual([503, 202, 401]);
});

test("deliveries that arrive together share commits, up to the queue's bound", async () => {
  const { post, jobs, queue } = await receiver({ maxWaiting: 40 });
  const commits = vi.spyOn(queue, "enqueue");
  const statuses = await Promise.all(Array.from({ length: 50 }, () => post()));
  expect(statuses.sort()).toEqual([...Array(40).fill(202), ...Array(10).fill(503)]);
  expect(await jobs()).toHaveLength(40);
  expect(commits.mock.calls.length).toBeLessThan(20);
  await queue.leases.take("event", 1000);
  expect(await post()).toBe(202);
});

test("a locked database gives 503 while health checks answer, and then recovers", async () => {
  const { post, jobs, environment, app } = await receiver();
  const lock = await (await testStore(environment)).db.startTransaction().execute();
  if (ON_POSTGRES) await sql`lock table jobs in exclusive mode`.execute(lock);
  const refused = post();
  expect(await Promise.race([refused, app.inject("/healthz").then((reply) => reply.statusCode)])).toBe(200);
  expect(await refused).toBe(503);
  await lock.rollback().execute();
  expect(await post()).toBe(202);
  expect(await jobs()).toHaveLength(1);
});

test("a full database gives 503, and every 202 is stored", async () => {
  const { post, jobs, db } = await receiver({ environment: sqliteEnvironment() });
  await sql`pragma max_page_count = 1`.execute(db);
  let accepted = 0;
  while (accepted < 100 && (await post()) === 202) accepted++;
  expect(await post()).toBe(503);
  expect(await jobs()).toHaveLength(accepted);
  await sql`pragma max_page_count = 100000`.execute(db);
  expect(await post()).toBe(202);
});

test("without its database the service is alive but not ready", async () => {
  const { app, db, post } = await receiver();
  const status = async (url) => (await app.inject(url)).statusCode;
  expect(await status("/readyz")).toBe(200);
  await db.destroy();
  expect([await status("/healthz"), await status("/readyz"), await post()]).toEqual([200, 503, 503]);
});

test("a body of unstated length is read whole however it is cut, and refused past the limit", async () => {
  const { app } = await receiver();
  const send = async (bytes: Buffer, pieces: Buffer[]) => {
    const headers = deliveryHeaders(SECRET, "pull_request", bytes);
    const payload = Readable.from(pieces);
    return (await app.inject({ method: "POST", url: "/webhook", payload, headers })).statusCode;
  };
  const bytes = Buffer.from(OPENED);
  await fc.assert(
    fc.asyncProperty(fc.uniqueArray(fc.integer({ min: 1, max: bytes.length - 1 })), async (cuts) => {
      const starts = [0, ...cuts.sort((a, b) => a - b)];
      const pieces = starts.map((start, index) => bytes.subarray(start, starts[index + 1]));
      expect(await send(bytes, pieces)).toBe(202);
    }),
    { numRuns: 25 },
  );
  expect(await send(bytes, [bytes, Buffer.alloc(MAX_WEBHOOK_BYTES, " ")])).toBe(413);
});
