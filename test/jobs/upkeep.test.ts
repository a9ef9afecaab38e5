import { randomUUID } from "node:crypto";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { scheduleUpkeep } from "../../src/jobs/upkeep/schedule.ts";
import { MAX_RESENDS } from "../../src/store/missed-deliveries.ts";
import { memoryLogging } from "../support/logging.ts";
import { testQueue } from "../support/queue.ts";
import { claim } from "../support/script.ts";
import { startTribunal } from "../support/tribunal.ts";

const DAY = 86_400_000;
const LOST = { files: { "a.js": "a();\n" }, webhook: "lost" } as const;

async function withUpkeep(options: Parameters<typeof startTribunal>[0] = {}) {
  const tribunal = await startTribunal(options);
  const { queue } = await testQueue(tribunal.environment);
  const run = (kind: string, payload = {}) =>
    tribunal.settle(queue.enqueue([{ kind, payload, key: randomUUID() }]));
  await tribunal.settled();
  return { ...tribunal, tidy: () => run("tidy"), resend: (atStart = false) => run("resend", { atStart }) };
}

test("machines that keep the same time add each slot's job once", async () => {
  const { queue, jobs } = await testQueue();
  const enqueue = vi.spyOn(queue, "enqueue");
  vi.useFakeTimers({ toFake: ["Date", "setInterval", "clearInterval"], now: Date.UTC(2030, 0) });
  onTestFinished(() => void vi.useRealTimers());
  const services: any = { queue, runtime: async () => ({ github: { app: {} } }) };
  const stops = [1, 2].map(() => scheduleUpkeep(services, memoryLogging().log));
  await vi.advanceTimersByTimeAsync(6 * 60_000);
  for (const stop of stops) stop();
  await Promise.all(enqueue.mock.results.map(({ value }) => value));
  expect((await jobs()).map(({ kind, key }) => `${kind} ${key}`).sort()).toEqual([
    "resend 2030-01-01T00:00:00.000Z",
    "resend 2030-01-01T00:05:00.000Z",
    "resend start:2030-01-01T00:00:00.000Z",
    "tidy 2030-01-01T00:00:00.000Z",
  ]);
});

describe("a missed delivery", () => {
  test("is resent once and reviewed, even after a search that failed", async () => {
    const { shop, github, resend } = await withUpkeep();
    const pull = await shop.openPull(LOST);
    github.fail("POST /attempts", { answer: "rate-limit" });
    await resend();
    expect(pull.reviews).toEqual([]);
    await resend();
    await resend();
    expect([pull.reviews.length, github.deliveries.filter(({ redelivery }) => redelivery).length]).toEqual([
      1, 1,
    ]);
  });

  test("is left alone if it was refused for good, or is of no interest", async () => {
    const { shop, github, resend } = await withUpkeep();
    const pull = await shop.openPull(LOST);
    await pull.edit({ title: "Another" }, LOST);
    github.deliveries[0]!.status = 413;
    await resend();
    expect(github.deliveries).toHaveLength(2);
  });

  test("that keeps failing waits longer, except at a start, which always resends it", async () => {
    const { shop, github, resend } = await withUpkeep();
    github.app.webhookSecret = "another secret";
    await shop.openPull({ files: LOST.files });
    await resend();
    await resend();
    expect(github.deliveries).toHaveLength(2);
    for (let start = 0; start <= MAX_RESENDS; start++) await resend(true);
    await resend();
    expect(github.deliveries.map(({ status }) => status)).toEqual(Array(3 + MAX_RESENDS).fill(401));
  });
});

describe("retention", () => {
  async function age(db, days: number) {
    const then = Date.now() - days * DAY;
    await db.updateTable("jobs").set({ finishedAt: then }).where("state", "=", "done").execute();
    await db.updateTable("pullRequests").set({ updatedAt: then }).execute();
    for (const table of ["reviews", "commands", "scannerReports", "modelAnswers"])
      await db.updateTable(table).set({ createdAt: then }).execute();
  }
  const column = async (db, table, name) =>
    (await db.selectFrom(table).select(name).orderBy(name).execute()).map((row) => row[name]);

  test("removes what is old, and keeps decisions, findings and what an open pull request needs", async () => {
    const { open, settle, db, tidy } = await withUpkeep({ script: { logic: [claim()] } });
    const [kept, merged] = [await open(), await open()];
    await settle(merged.reply(merged.reviewComments[0]!, "wontfix"));
    await settle(merged.comment("/tribunal help"));
    await settle(merged.merge());
    const row = { repository: "acme/shop", createdAt: 0 };
    const uploads = [kept, merged].map(({ headSha }) => ({
      ...row,
      sha: headSha,
      name: "lint",
      report: "{}",
    }));
    await db.insertInto("scannerReports").values(uploads).execute();
    await db
      .insertInto("modelAnswers")
      .values({ ...row, pullNumber: 9, key: "a", answer: "{}" })
      .execute();
    const sessions = [-DAY, DAY].map((left) => ({ tokenHash: String(left), expiresAt: Date.now() + left }));
    await db.insertInto("sessions").values(sessions).execute();

    await age(db, 89);
    await tidy();
    expect(await column(db, "reviews", "pullNumber")).toEqual([1, 2]);
    await age(db, 91);
    await tidy();
    expect(await column(db, "reviews", "pullNumber")).toEqual([1]);
    expect(await column(db, "findings", "pullNumber")).toEqual([1, 2]);
    expect(await column(db, "decisions", "pullNumber")).toEqual([2]);
    expect(await column(db, "scannerReports", "sha")).toEqual([kept.headSha]);
    expect(await column(db, "sessions", "tokenHash")).toEqual([String(DAY)]);
    expect([
      ...(await column(db, "commands", "login")),
      ...(await column(db, "modelAnswers", "key")),
    ]).toEqual([]);
    expect(await column(db, "jobs", "kind")).not.toContain("event");
  });

  test("however short, remembers a delivery for as long as GitHub can repeat it", async () => {
    const { open, db, tidy, github } = await withUpkeep({ env: { TRIBUNAL_RETENTION_DAYS: "1" } });
    await open({ draft: true });
    await age(db, 7);
    await tidy();
    expect(await column(db, "jobs", "key")).toContain(github.deliveries[0]!.guid);
  });
});

test("a review that no job will come back to is ended, with its check run", async () => {
  const { open, db, shop, tidy } = await withUpkeep();
  const pull = await open();
  Object.assign(shop.checkRuns[0]!, { status: "in_progress", conclusion: null });
  await db.updateTable("reviews").set({ state: "running", finishedAt: null }).execute();
  await tidy();
  expect(pull.comments).toEqual([]);
  await db
    .updateTable("reviews")
    .set({ createdAt: Date.now() - DAY })
    .execute();
  await tidy();
  expect([shop.checkRuns[0]?.conclusion, pull.comments[0]?.body]).toEqual([
    "failure",
    expect.stringContaining("interrupted"),
  ]);
});
