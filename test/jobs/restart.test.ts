import { expect, onTestFinished, test, vi } from "vitest";
import { databaseEnvironment, testStore } from "../support/database.ts";
import { startGitHub } from "../support/github/github.ts";
import { startModelServer } from "../support/model-server.ts";
import { claim, ORDERS, type Script, scripted } from "../support/script.ts";
import { serve } from "../support/serve.ts";

const GRACE_MS = 10_000;
const until = (check) => vi.waitUntil(check, { timeout: 60_000, interval: 20 });

test.each([
  ["SIGTERM", { code: 0, job: { state: "waiting", attempts: 0 } }],
  ["SIGKILL", { code: null, job: { state: "running", attempts: 1 } }],
] as const)(
  "after %s in mid-review, a restart finishes it and pays only for the step cut short",
  async (signal, left) => {
    const script: Script = { logic: [claim()], lead: () => ({ hang: true }) };
    const [github, model] = await Promise.all([
      startGitHub(),
      startModelServer({ answer: scripted(script) }),
    ]);
    onTestFinished(async () => void (await Promise.all([github.close(), model.close()])));
    const database = await databaseEnvironment();
    const start = async () => {
      const settings = { TRIBUNAL_JOB_LEASE_MS: "8000", OSV_API_URL: `${model.url}/no-osv` };
      const service = await serve({ ...database, ...github.env(), ...model.env(), ...settings });
      onTestFinished(async () => void (await service.stop("SIGKILL")));
      github.sendWebhooksTo(`${service.url}/webhook`);
      return service;
    };
    const first = await start();
    const shop = github.createRepository("acme/shop");
    const pull = await shop.openPull({ files: { "src/orders.js": ORDERS } });
    await until(() => model.calls.some(({ step }) => step === "lead"));

    // As a container does.
    const impatience = setTimeout(() => first.stop("SIGKILL"), GRACE_MS);
    const code = await first.stop(signal).finally(() => clearTimeout(impatience));
    const { db } = await testStore(database);
    const job = await db.selectFrom("jobs").selectAll().where("kind", "=", "review").executeTakeFirst();
    expect({ code, job }).toMatchObject(left);

    delete script.lead;
    model.calls.length = 0;
    await start();
    await until(() => shop.checkRuns[0]?.conclusion);
    expect(model.calls.map(({ step }) => step)).toEqual(["lead"]);
    expect([pull.reviews.length, pull.reviewComments.length, shop.checkRuns.length]).toEqual([1, 1, 1]);
  },
  120_000,
);
