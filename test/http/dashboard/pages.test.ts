import { expect, test } from "vitest";
import { MAX_FILTER_LENGTH } from "../../../src/http/dashboard/input.ts";
import { aReviewRow, DAY_MS, FILLED_PAGES, fillDashboard, PAGES, signedIn } from "../../support/dashboard.ts";
import { claim } from "../../support/script.ts";
import { startTribunal } from "../../support/tribunal.ts";

async function start(options?) {
  const tribunal = await startTribunal(options);
  const admin = await signedIn(tribunal.service.url);
  const read = async (path) => (await admin.send(path)).text;
  const store = (...rows) =>
    tribunal.db
      .insertInto("reviews")
      .values(rows.map((fields, index) => aReviewRow(index + 1, fields)))
      .execute();
  return { ...tribunal, ...admin, read, store };
}

async function filled(text = "Some words", url = "https://github.example/acme/shop") {
  const dashboard = await start();
  await fillDashboard(dashboard.db, text, url);
  return dashboard;
}

test("a real review shows its findings, what was dropped and why, its steps and its tool calls", async () => {
  const verifier = ({ toolResults }) =>
    toolResults.length > 0
      ? { json: { reason: "It does.", holds: true } }
      : { toolCalls: [{ name: "read_file", input: { path: "src/orders.js" } }] };
  const logic = [claim(), claim({ title: "An invented fault", quote: "launchRockets();" })];
  const { open, send, read, db } = await start({ script: { logic, verifier } });
  await open({ title: "Add an average" });
  const link = /href="(\/reviews\/[^"]+)"/.exec((await send("/")).html)[1];
  const { result } = await db.selectFrom("reviews").select("result").executeTakeFirstOrThrow();
  const page = await read(link);
  expect(page).toMatch(
    /Add an average Changes requested .*Cost unknown .*Posted \(1\) High Average of an empty/,
  );
  expect(page).toMatch(
    /Dropped \(1\) High An invented fault .*specialist\/logic .*verifier .*1 tool call read_file/,
  );
  expect(page).toContain(JSON.parse(result).dropped[0].reason);
});

test("the overview adds up its period and repository, and a failure is never a clean review", async () => {
  const { store, read } = await start();
  await store(
    { ms: 10_000, fallbacks: 2 },
    { ms: 20_000, verdict: "block", createdAt: Date.now() - 2 * DAY_MS },
    { ms: 60_000, verdict: "incomplete", repository: "acme/blog" },
    { ms: 30_000, createdAt: Date.now() - 10 * DAY_MS },
  );
  expect(await read("/?days=7")).toContain(
    "Reviews 3 1 incomplete or failed With blockers 1 33.3% of reviews Mean time 30 s 2 fallbacks Cost $0.75",
  );
  expect(await read("/?days=7")).toContain("No blockers: 1. Incomplete or failed: 1. 2 35 s $0.50 2");
  expect(await read("/?repository=Acme/Shop")).toMatch(/Reviews 3 0 incomplete .* Mean time 20 s/);
});

test.each([
  ["unknown", [{ costUsd: null }]],
  ["unknown", [{ costUsd: null }, { costUsd: 0, verdict: "skipped" }]],
  ["unknown", [{ costUsd: null, ms: null, state: "failed", verdict: null }]],
  ["≥ $0.25", [{ costUsd: null }, {}]],
  ["$0.00", [{ costUsd: 0 }]],
])("the total cost reads %s for %j", async (total, rows) => {
  const { store, read } = await start();
  await store(...rows);
  expect(await read("/")).toContain(`fallbacks Cost ${total} `);
});

test("paging keeps the filters", async () => {
  const { store, send, read } = await start();
  await store(...Array.from({ length: 52 }, (_, index) => ({ verdict: index % 2 ? "approve" : "block" })));
  const older = /rel="next" href="([^"]+)"/.exec((await send("/reviews?verdict=block&state=")).html)[1];
  expect((await read(older.replaceAll("&amp;", "&"))).match(/Change number \d+/g)).toEqual([
    "Change number 1",
  ]);
});

test("a decision can be found and removed, once, and the audit trail says so", async () => {
  const { read, act } = await filled("Übergröße");
  expect(await read("/decisions?search=übergröße&type=wontfix&category=logic")).toContain(
    "Expired 2020-01-01",
  );
  for (const query of ["search=other", "type=accepted", "category=dx", "repository=acme/blog"]) {
    expect(await read(`/decisions?${query}`)).toContain("Nothing matches");
  }
  expect((await act("/decisions/1/remove", "/decisions?type=wontfix")).headers.get("location")).toBe(
    "/decisions?type=wontfix",
  );
  expect(await read("/decisions")).toMatch(/The decision was removed.*No decisions yet/);
  expect(await read("/decisions")).not.toContain("was removed");
  await act("/decisions/1/remove");
  expect(await read("/decisions")).toContain("Nothing was changed");
  expect((await read("/audit?actor=dashboard")).match(/Decision (removed|logged)/g)).toEqual([
    "Decision removed",
  ]);
});

test("a convention can be removed", async () => {
  const { read, act } = await filled();
  expect(await read("/conventions")).toContain("Some words c1 · acme/shop");
  await act("/conventions/1/remove");
  expect(await read("/conventions")).toContain("No conventions yet");
  expect(await read("/audit?actor=dashboard")).toContain("Convention removed");
});

test("the rules page has rates, expired suppressions, and a demotion that can be undone", async () => {
  const { read, act, send } = await filled();
  const page = await read("/rules");
  expect(page).toMatch(/no-console was demoted from enforce to warn .* over the budget of 5%/);
  expect(page).toContain("3 66.7% 2 of 3 20.8% to 93.9% 0% 0 of 3 0% to 56.1% 24 h Keep");
  expect(page.match(/decision 1 Some words Expired/g)).toHaveLength(1);
  await act(/action="(\/rules\/[^"]+)"/.exec((await send("/rules")).html)[1].replace("&amp;", "&"));
  expect(await read("/rules")).toMatch(/^(?!.*was demoted).*no-console enforce/);
  expect(await read("/audit?actor=dashboard")).toContain("Rule restored");
});

test("a failed delivery stands apart from other jobs, with its error, and runs again on a retry", async () => {
  const { read, act, settled } = await filled("Answered 503");
  expect(await read("/")).toContain("2 jobs failed");
  expect(await read("/jobs?state=parked")).toMatch(
    /Review acme\/shop .*Outbound deliveries .*review.completed to hooks.example acme\/shop Job (\d+) · wh_1 Answered 503 Failed/,
  );
  const [, id] = /Job (\d+) · wh_1/.exec(await read("/jobs"));
  await act(`/jobs/${id}/retry`);
  await settled({ parked: true });
  expect(await read("/jobs?state=parked")).toContain("is no longer in TRIBUNAL_WEBHOOK_URLS");
  expect(await read("/audit")).toContain(`Job retried Job ${id}`);
});

test("outside text is never markup, and only an http(s) address is a link", async () => {
  const { send } = await filled('"><script>alert(1)</script>\u202e', " JavaScript:alert(1)");
  for (const path of FILLED_PAGES) {
    const { status, html } = await send(path);
    expect([path, status, html.includes("&lt;script"), /<script|javascript:/i.test(html)]).toEqual([
      path,
      200,
      true,
      false,
    ]);
  }
});

test("each empty page renders, and a wrong address gets a page that names the fault", async () => {
  const { send } = await start();
  for (const path of PAGES) expect([path, (await send(path)).status]).toEqual([path, 200]);
  for (const [path, status, words] of [
    ["/reviews/rev_none", 404, "no such review"],
    ["/reviews/%00", 404, "no such review"],
    ["/?days=1000", 400, "days"],
    ["/reviews?cursor=1e99", 400, "cursor"],
    ["/reviews?cursor=9000000000000000", 200, "Nothing matches"],
    ["/audit?actor=a&actor=b", 400, "actor"],
    [`/decisions?search=${"a".repeat(MAX_FILTER_LENGTH + 1)}`, 400, "search"],
  ]) {
    expect(await send(path), path).toMatchObject({ status, text: expect.stringContaining(words) });
  }
});
