import { once } from "node:events";
import { request } from "node:http";
import { expect, test } from "vitest";
import { MAX_PAGE_SIZE } from "../../../src/http/api/schemas.ts";
import { saveDecision, toRow } from "../../../src/store/decisions.ts";
import { applyResult } from "../../../src/store/findings.ts";
import { followRenames } from "../../../src/store/renames.ts";
import { apiOf, startProcess, UPLOAD_TOKEN } from "../../support/api.ts";
import { testStore } from "../../support/database.ts";
import { aFinding } from "../../support/findings.ts";
import { aJob, testQueue } from "../../support/queue.ts";
import { aDecision, aReportedFinding, aResult } from "../../support/results.ts";
import { claim } from "../../support/script.ts";
import { ADMIN_TOKEN, startTribunal } from "../../support/tribunal.ts";

async function startApi() {
  const service = await startProcess("web", { TRIBUNAL_UPLOAD_TOKEN: UPLOAD_TOKEN });
  return { service, api: apiOf(service), db: (await testStore(service.environment)).db };
}

const decisionOn = (pullNumber: number, fields: Parameters<typeof aDecision>[0] = {}) => {
  const { id: _, ...decision } = aDecision({ pullNumber, ...fields });
  return decision;
};

test("every documented route, and the document, refuses all but the admin; the upload token only uploads", async () => {
  const { service, api } = await startApi();
  const { openapi, paths } = (await api("/openapi.json")).json;
  const routes = Object.entries<object>(paths).flatMap(([path, methods]) =>
    Object.keys(methods).map((method) => `${method.toUpperCase()} ${path.replace("/api/v1", "")}`),
  );
  expect(openapi).toBe("3.1.0");
  expect(routes.toSorted()).toEqual([
    ...["DELETE /decisions/{id}", "GET /audit", "GET /decisions", "GET /findings", "GET /jobs"],
    ...["GET /reviews", "GET /reviews/{id}", "POST /jobs/{id}/retry", "POST /sarif"],
  ]);
  expect(paths["/api/v1/findings"].get.parameters).toContainEqual(
    expect.objectContaining({ name: "severity" }),
  );

  for (const route of [...routes, "GET /openapi.json"].map((route) => route.replace("{id}", "1"))) {
    const statuses = [];
    for (const token of [null, `${ADMIN_TOKEN}x`, UPLOAD_TOKEN])
      statuses.push((await apiOf(service, token)(route)).status);
    expect(statuses, route).toEqual([401, 401, route === "POST /sarif" ? 400 : 403]);
  }
});

test("a caller without a token is refused before the body has been sent", async () => {
  const { service } = await startApi();
  const upload = request(`${service.url}/api/v1/sarif`, {
    method: "POST",
    headers: { "content-length": 1000 },
  });
  upload.flushHeaders();
  const [response] = await once(upload, "response");
  upload.destroy();
  expect(response).toMatchObject({ statusCode: 401, headers: { "www-authenticate": "Bearer" } });
});

test("an upload token that is also the admin's stops the start", async () => {
  await expect(startProcess("web", { TRIBUNAL_UPLOAD_TOKEN: ADMIN_TOKEN })).rejects.toThrow("must differ");
});

test("a wrong parameter is refused with its name", async () => {
  const { api } = await startApi();
  for (const [path, error] of [
    ["/reviews?repo=acme/shop", "repo is not a parameter here. This route takes repository, pullNumber"],
    ["/reviews/rev_1?full=1", "full is not a parameter here"],
    ["/reviews?verdict=good", "verdict must be one of approve, "],
    ["/reviews?since=yesterday", "since must be a date or time"],
    ["/reviews?pullNumber=99999999999", "pullNumber must be a whole number"],
    ["/findings?repository=shop", "repository must be OWNER/REPO"],
    ["/findings?path=a&path=b", "path must be given once"],
    [`/decisions?search=${"a".repeat(1001)}`, "search must have at most 1000"],
    [`/jobs?limit=${MAX_PAGE_SIZE + 1}`, "limit must be a whole number from 1 to 100."],
    ["/audit?cursor=", "cursor must be a whole number"],
    ["DELETE /decisions/one", "id must be a whole number"],
  ] as const) {
    expect(await api(path)).toEqual({ status: 400, json: { error: expect.stringContaining(error) } });
  }
  for (const path of ["/findings?path=%00", "/audit?actor=';--", "/jobs?cursor=99999999999"]) {
    expect(await api(path)).toEqual({ status: 200, json: { items: [], nextCursor: null } });
  }
});

test("reviews and findings are listed and filtered, and a review comes with its result", async () => {
  const { open, service } = await startTribunal({ script: { logic: [claim()] } });
  const api = apiOf(service);
  const flawed = await open();
  const clean = await open({ files: { "src/b.js": "export const b = 1;\n" } });
  const numbers = async (path: string) => (await api(path)).json.items.map((item: any) => item.pullNumber);

  expect(await numbers("/reviews?repository=Acme/Shop&since=2020-01-01")).toEqual([
    clean.number,
    flawed.number,
  ]);
  for (const filter of ["verdict=approve", `headSha=${clean.headSha}`, `pullNumber=${clean.number}`]) {
    expect(await numbers(`/reviews?${filter}`)).toEqual([clean.number]);
  }
  for (const filter of ["state=failed", "repository=acme/other", "since=2999-01-01T00:00:00Z"]) {
    expect(await numbers(`/reviews?${filter}`)).toEqual([]);
  }

  const [finding] = (await api("/findings")).json.items;
  expect(finding).toMatchObject({
    id: expect.stringMatching(/^f_/),
    title: claim().title,
    line: 2,
    state: "open",
  });
  const { reviewId } = finding;
  const matching = `reviewId=${reviewId}&path=src/orders.js&severity=high&category=logic&state=open`;
  expect(await numbers(`/findings?${matching}`)).toEqual([flawed.number]);
  for (const filter of [
    "reviewId=x",
    "path=x",
    "severity=low",
    "category=dx",
    "ruleId=x",
    "state=fixed",
    "pullNumber=9",
  ]) {
    expect(await numbers(`/findings?${filter}`)).toEqual([]);
  }

  const { json } = await api(`/reviews/${reviewId}`);
  expect(json).toMatchObject({
    id: reviewId,
    state: "published",
    trigger: "opened",
    headSha: flawed.headSha,
  });
  expect(json.result).toMatchObject({
    schema: 1,
    id: reviewId,
    verdict: "request_changes",
    findings: [{ id: finding.id }],
  });
  expect(json).not.toHaveProperty("publication");
  expect((await api("/reviews/rev_0")).status).toBe(404);
});

test("a finding is found by, and shows, what a later review and a rename made of it", async () => {
  const { api, db } = await startApi();
  const first = aReportedFinding();
  const now = { category: "security", ruleId: "no-divide" } as const;
  for (const finding of [first, { ...first, ...now }])
    await applyResult(db, { repository: "acme/shop", pullNumber: 1 }, aResult({ findings: [finding] }));
  await followRenames(db, "acme/shop", new Map([[first.path, "src/moved.js"]]));
  const fields = { ...now, path: "src/moved.js" };
  for (const filter of Object.entries(fields))
    expect((await api(`/findings?${filter.join("=")}`)).json.items).toMatchObject([fields]);
});

test("paging neither skips nor repeats while rows come and go, and a removal is audited", async () => {
  const { api, db } = await startApi();
  for (const number of [1, 2, 3, 4]) await saveDecision(db, decisionOn(number));
  const first = (await api("/decisions?limit=2")).json;
  await saveDecision(db, decisionOn(5));
  const removal = `DELETE /decisions/${first.nextCursor}`;
  expect((await api(removal, undefined, { "content-type": "application/json" })).status).toBe(204);
  expect((await api(removal)).status).toBe(404);

  const second = (await api(`/decisions?limit=2&cursor=${first.nextCursor}`)).json;
  expect([...first.items, ...second.items].map(({ pullNumber }) => pullNumber)).toEqual([4, 3, 2, 1]);
  expect(second.nextCursor).toBeNull();
  expect((await api("/decisions?pullNumber=3")).json.items).toEqual([]);
  for (const filter of ["actor=API", "action=decision.removed"]) {
    expect((await api(`/audit?${filter}`)).json.items).toMatchObject([
      { actor: "API", action: "decision.removed", repository: "acme/shop" },
    ]);
  }
});

test("a search finds words in any case however far back, and takes no character for a wildcard", async () => {
  const { api, db } = await startApi();
  const finding = aFinding({ title: "Größe ÜBER dem Limit", category: "data" });
  const wanted = [1, 2].map((number) =>
    decisionOn(number, { finding, reason: "100% fine", type: "accepted" }),
  );
  const others = Array.from({ length: 600 }, (_, index) => decisionOn(index + 3));
  await db
    .insertInto("decisions")
    .values([...wanted, ...others].map(toRow))
    .execute();
  const found = async (query: string) =>
    (await api(`/decisions?${query}`)).json.items.map((one: any) => one.pullNumber);

  for (const query of ["search=FINE+%C3%BCber", "search=%25", "type=accepted", "category=data"]) {
    expect(await found(query)).toEqual([2, 1]);
  }
  for (const query of ["search=severity", "search=_", "path=other.js"])
    expect(await found(query)).toEqual([]);
  const { nextCursor } = (await api("/decisions?search=fine&limit=1")).json;
  expect(await found(`search=fine&cursor=${nextCursor}`)).toEqual([1]);
});

test("only a parked job is retried, and that is audited", async () => {
  const { service, api, db } = await startApi();
  await (await testQueue(service.environment)).queue.enqueue([aJob("a"), aJob("b")]);
  await db
    .updateTable("jobs")
    .set({ state: "parked", attempts: 6, error: "Down." })
    .where("key", "=", "a")
    .execute();
  const { items } = (await api("/jobs?state=parked&kind=work")).json;
  expect(items).toMatchObject([{ key: "a", error: "Down.", attempts: 6 }]);

  expect((await api(`POST /jobs/${items[0].id}/retry`)).status).toBe(204);
  expect((await api(`POST /jobs/${items[0].id}/retry`)).status).toBe(409);
  expect((await api("POST /jobs/999/retry")).status).toBe(404);
  expect((await api("/jobs?state=waiting&kind=work")).json.items).toHaveLength(2);
  expect((await api("/audit")).json.items).toMatchObject([{ actor: "API", action: "job.retried" }]);
});
