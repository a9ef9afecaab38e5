import { sql } from "kysely";
import { describe, expect, test, vi } from "vitest";
import { ON_POSTGRES } from "../../support/database.ts";
import { testQueue } from "../../support/queue.ts";
import { claim, ORDERS, scripted } from "../../support/script.ts";
import { reviewsOf, startTribunal } from "../../support/tribunal.ts";

const IMPATIENT = { TRIBUNAL_JOB_BACKOFF_MS: "1" };
const FILES = { "src/orders.js": ORDERS };
const ALWAYS = { answer: 400, times: Infinity };
const until = (check) => vi.waitUntil(check, { timeout: 30_000, interval: 10 });
const conclusions = (shop) => shop.checkRuns.map(({ conclusion }) => conclusion);
const jobOf = (db, kind, state) =>
  db
    .selectFrom("jobs")
    .selectAll()
    .where((eb) => eb.and({ kind, state }))
    .executeTakeFirst();

const reviewJobs = async (db) =>
  (await db.selectFrom("jobs").select("id").where("kind", "=", "review").execute()).length;

/** Runs `action` when the first matching request arrives, which then gets `fault`. */
function meanwhile(github, route: RegExp, action: () => unknown, fault?: object) {
  const remove = github.intercept(async ({ method, path }) => {
    if (!route.test(`${method} ${path}`)) return;
    remove();
    await action();
    return fault;
  });
}

describe("a parked event", () => {
  test("is still reviewed, if GitHub comes back", async () => {
    const { shop, github, settled, db } = await startTribunal({ env: IMPATIENT });
    github.fail("GET /pulls/{number}", { answer: 400, times: 7 });
    const pull = await shop.openPull({ files: FILES });
    await settled({ parked: true });
    expect(await jobOf(db, "event", "parked")).toBeDefined();
    expect([reviewsOf(pull).length, pull.comments]).toEqual([1, []]);
  });

  test("is told once for its head, however many events led there", async () => {
    const { shop, github, settled } = await startTribunal({ env: IMPATIENT });
    github.fail("GET /pulls/{number}", ALWAYS);
    const pull = await shop.openPull({ files: FILES });
    await pull.label("urgent");
    await settled({ parked: true });
    expect(pull.comments).toMatchObject([{ body: expect.stringContaining("could not finish") }]);
  });

  test("raises no alarm about a head that is reviewed already", async () => {
    const { open, github, settled } = await startTribunal({ env: IMPATIENT });
    const pull = await open();
    github.fail("GET /pulls/{number}", ALWAYS);
    await pull.label("urgent");
    await settled({ parked: true });
    expect(pull.comments).toEqual([]);
  });

  test("with a command is told to a maintainer, and not to a stranger", async () => {
    const { open, github, settled } = await startTribunal({ env: IMPATIENT });
    const pull = await open({ draft: true });
    github.fail("GET /pulls/{number}", ALWAYS);
    await pull.comment("/review", { author: "outsider" });
    const { id } = await pull.comment("/review");
    await settled({ parked: true });
    expect(pull.comments.slice(2)).toMatchObject([{ body: expect.stringMatching(`could not act.*${id}`) }]);
  });
});

describe("while GitHub is down for long", () => {
  async function outageFrom(route: RegExp, during = (_pull) => {}) {
    const tribunal = await startTribunal({ env: IMPATIENT, script: { logic: [claim()] } });
    const { github, shop, db } = tribunal;
    let down: boolean | undefined;
    github.intercept(async ({ method, path }) => {
      if (route.test(`${method} ${path}`)) down ??= true;
      return down ? { answer: 400 } : undefined;
    });
    const pull = await shop.openPull({ files: FILES });
    await until(async () => (await jobOf(db, "failed-review", "waiting"))?.attempts > 7);
    const row = await db.selectFrom("reviews").selectAll().executeTakeFirstOrThrow();
    expect([await jobOf(db, "review", "parked"), conclusions(shop)]).toEqual([expect.anything(), [null]]);
    await during(pull);
    down = false;
    await tribunal.settled({ parked: true });
    return { ...tribunal, pull, row };
  }

  test("a failure is recorded at once, and told when GitHub is back", async () => {
    const { row, pull, shop } = await outageFrom(/GET .*files$/);
    expect(row).toMatchObject({ state: "failed", error: expect.stringContaining("400") });
    expect([pull.comments.length, conclusions(shop)]).toEqual([1, ["failure"]]);
  });

  test("a stored result is posted when GitHub is back, with no word of failure", async () => {
    const { pull, shop, model } = await outageFrom(/POST .*reviews$/);
    expect([pull.reviews.length, pull.comments, model.calls.length]).toEqual([1, [], 8]);
    expect(conclusions(shop)).toEqual(["failure"]);
  });

  test("a stored result that an unannounced push overtook gives way to a review of the new head", async () => {
    const amend = (pull) => pull.amend({ "a.js": "a();\n" }, { webhook: false });
    const { pull, shop } = await outageFrom(/POST .*reviews$/, amend);
    expect(pull.reviews).toMatchObject([{ commitId: pull.headSha }]);
    expect(conclusions(shop)).toEqual(["cancelled", "failure"]);
  });
});

test("a failure is told even where its check run cannot be ended", async () => {
  const { shop, github } = await startTribunal({ env: IMPATIENT });
  github.fail(/GET .*files$|PATCH .*check-runs/, ALWAYS);
  const pull = await shop.openPull({ files: FILES });
  await until(() => pull.comments.length > 0);
  expect(pull.comments[0]?.body).toContain("could not finish");
});

test("a check run that can no longer be written holds up no review", async () => {
  const { open, github, settle } = await startTribunal({ script: { logic: [claim()] } });
  github.fail("PATCH /check-runs/{id}", { answer: 403, times: Infinity });
  const pull = await open();
  await settle(pull.comment("/review"));
  expect(reviewsOf(pull)).toHaveLength(2);
});

test("a parked review that is retried shows a new check run", async () => {
  const { shop, github, settled, db, environment } = await startTribunal({ env: IMPATIENT });
  const mend = github.fail("GET /files", ALWAYS);
  const pull = await shop.openPull({ files: FILES });
  await settled({ parked: true });
  mend();
  await (await testQueue(environment)).queue.retry((await jobOf(db, "review", "parked")).id);
  await settled();
  expect([pull.reviews.length, conclusions(shop)]).toEqual([1, ["failure", "success"]]);
});

describe("a push", () => {
  test("whose webhook is lost, between two attempts, is reviewed once", async () => {
    const { shop, github, settled } = await startTribunal();
    meanwhile(github, /GET .*files$/, () => pull.amend({ "a.js": "a();\n" }, { webhook: false }), {
      answer: 400,
    });
    const pull = await shop.openPull({ files: FILES });
    await settled();
    expect(pull.reviews).toMatchObject([{ commitId: pull.headSha }]);
    expect(conclusions(shop)).toEqual(["cancelled", "success"]);
  });

  test("is reviewed although the next push's webhook is lost and a label shows the new head", async () => {
    const { open, settled, shop, db } = await startTribunal({ env: { TRIBUNAL_PUSH_DELAY_MS: "1500" } });
    const pull = await open();
    await pull.push({ "a.js": "one();\n" });
    await until(async () => (await reviewJobs(db)) === 2);
    await pull.push({ "a.js": "two();\n" }, { webhook: false });
    await pull.label("urgent");
    await settled();
    expect(shop.checkRuns.at(-1)).toMatchObject({ headSha: pull.headSha, conclusion: "success" });
  });

  test("that cuts a command's review short leads to one review, not two", async () => {
    const { open, script, settle, settled, db } = await startTribunal();
    const pull = await open({ draft: true });
    await pull.markReady({ webhook: false });
    script.lead = async (call) => {
      delete script.lead;
      await pull.push({ "a.js": "a();\n" });
      await until(async () => (await reviewJobs(db)) >= 3);
      return scripted()(call);
    };
    await settle(pull.comment("/review"));
    await settled();
    expect(pull.reviews).toMatchObject([{ commitId: pull.headSha }]);
  });

  test.each([
    ["as the review is sent", undefined],
    ["after a failed post", { answer: 400 }],
  ])("that rewrites history %s gives one review, with its comment, of the new head", async (_, fault) => {
    const { shop, github, settled } = await startTribunal({ script: { logic: [claim()] } });
    meanwhile(github, /POST .*reviews$/, () => pull.amend({ "a.js": "a();\n" }, { webhook: false }), fault);
    const pull = await shop.openPull({ files: FILES });
    await settled();
    expect(pull.reviews).toMatchObject([{ commitId: pull.headSha, state: "CHANGES_REQUESTED" }]);
    expect([pull.reviewComments.length, pull.comments]).toEqual([1, []]);
    expect(conclusions(shop)).toEqual(["cancelled", "failure"]);
  });

  test("that takes back a fix before its review is posted leaves the finding open", async () => {
    const { open, github, script, settle, shop } = await startTribunal({ script: { logic: [claim()] } });
    const pull = await open();
    script.logic = [];
    script.testing = [
      claim({ path: "a.js", line: 1, quote: "once();", title: "Runs once", message: "No retry." }),
    ];
    meanwhile(github, /POST .*reviews$/, () => pull.amend({ ...FILES, "a.js": null }));
    await settle(pull.push({ "src/orders.js": "export const average = () => 0;\n", "a.js": "once();\n" }));
    expect(pull.reviewComments).toMatchObject([{ resolved: false }]);
    expect(conclusions(shop)).toEqual(["failure", "cancelled", "failure"]);
  });

  test("after the review was created, though its answer was lost, repeats no comment", async () => {
    const { shop, github, settled } = await startTribunal({ script: { logic: [claim()] } });
    github.fail("POST /reviews", { answer: 400, after: true });
    github.onWrite(({ path }) => path.endsWith("/reviews") && pull.amend({ "a.js": "a();\n" }));
    const pull = await shop.openPull({ files: FILES });
    await settled();
    expect([pull.reviews.length, pull.reviewComments.length]).toEqual([1, 1]);
  });
});

describe("a database that fails in mid-review", () => {
  const rename = (db, from, to) => sql`alter table ${sql.table(from)} rename to ${sql.table(to)}`.execute(db);

  test("loses no review for an answer that cannot be kept", async () => {
    const { open, db, model, logs } = await startTribunal();
    await (ON_POSTGRES
      ? sql`alter table model_answers add check (false)`
      : sql`create trigger no_room before insert on model_answers begin select raise(abort, 'full'); end`
    ).execute(db);
    expect([(await open()).reviews.length, model.calls.length]).toEqual([1, 7]);
    expect(logs.join()).toContain("could not be kept");
  });

  test("books later what it could not book at once", async () => {
    const { open, db, script } = await startTribunal({ protocol: "messages" });
    await rename(db, "spending", "away");
    script.lead = (call) => rename(db, "away", "spending").then(() => scripted()(call));
    await open();
    const { usd } = await db.selectFrom("spending").select("usd").executeTakeFirstOrThrow();
    const { costUsd } = await db.selectFrom("reviews").select("costUsd").executeTakeFirstOrThrow();
    expect(usd).toBeCloseTo(costUsd!, 8);
  });
});
