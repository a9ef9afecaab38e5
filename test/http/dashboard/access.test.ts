import * as fc from "fast-check";
import { fastify } from "fastify";
import { expect, test } from "vitest";
import { localPath } from "../../../src/http/dashboard/input.ts";
import { MAX_ATTEMPTS_PER_CLIENT, MAX_ATTEMPTS_PER_PEER } from "../../../src/http/dashboard/login-limit.ts";
import { dashboardRoutes } from "../../../src/http/dashboard/routes.ts";
import { MAX_FORM_BYTES } from "../../../src/http/pages/defaults.ts";
import { startProcess } from "../../support/api.ts";
import { fillDashboard, signedIn, visitor } from "../../support/dashboard.ts";
import { ADMIN_TOKEN, startTribunal } from "../../support/tribunal.ts";

/** Another machine on the same database. */
const startSibling = async (environment) => (await startProcess("web", environment)).url;

async function guardedRoutes() {
  const app = fastify();
  const routes = [];
  app.addHook("onRoute", ({ method, url }) => void routes.push({ method, path: url.replace(":id", "1") }));
  await app.register(dashboardRoutes, {}).ready();
  return routes.filter(({ method, path }) => method !== "HEAD" && path !== "/login");
}

test("every route but the login refuses a stranger, and every change a form of another session", async () => {
  const { service, db } = await startTribunal();
  await fillDashboard(db, "private words", "https://github.example/");
  const [admin, other] = [await signedIn(service.url), await signedIn(service.url)];
  const audited = await db.selectFrom("audit").selectAll().execute();
  const routes = await guardedRoutes();
  expect(routes.length).toBeGreaterThan(10);
  for (const { method, path } of routes) {
    const form = method === "POST" ? { csrf: await other.csrf() } : undefined;
    for (const cookies of [[], [["tribunal_session", "made-up"]]]) {
      const { status, text } = await visitor(service.url, new Map(cookies)).send(path, form);
      expect([path, status, text.includes("private words")]).toEqual([path, 401, false]);
    }
    if (!form) continue;
    expect([path, (await admin.send(path, form)).status, (await admin.send(path, {})).status]).toEqual([
      path,
      403,
      403,
    ]);
  }
  expect(await db.selectFrom("audit").selectAll().execute()).toEqual(audited);
});

test("signing in leads back to the page that was asked for, with a cookie that scripts cannot read", async () => {
  const { service, db, logs } = await startTribunal();
  const admin = visitor(service.url);
  expect((await admin.send("/jobs?state=parked")).html).toContain('name="back" value="/jobs?state=parked"');
  const { headers } = await admin.send("/login", { token: ` ${ADMIN_TOKEN}\n`, back: "/jobs?state=parked" });
  expect(headers.get("location")).toBe("/jobs?state=parked");
  expect(headers.get("set-cookie")).toMatch(/HttpOnly; SameSite=Lax$/);

  const page = await admin.send("/");
  expect([page.status, page.headers.get("cache-control")]).toEqual([200, "no-store"]);
  expect(page.headers.get("content-security-policy")).toMatch(
    /^default-src 'none';style-src 'sha256-[^' ]+';/,
  );
  const kept = JSON.stringify([await db.selectFrom("sessions").selectAll().execute(), logs]);
  expect(kept).not.toContain(admin.cookies.get("tribunal_session"));
});

test("the cookie is Secure where PUBLIC_URL is https", async () => {
  const { service } = await startTribunal({ env: { PUBLIC_URL: "https://tribunal.example" } });
  const { headers } = await visitor(service.url).send("/login", { token: ADMIN_TOKEN });
  expect(headers.get("set-cookie")).toContain("; Secure");
});

test("a session holds on every machine until sign-out, expiry or a new ADMIN_TOKEN", async () => {
  const { service, db, environment } = await startTribunal();
  const [first, second] = [await signedIn(service.url), await signedIn(service.url)];
  const copied = new Map(first.cookies);
  const statusAt = async (url, cookies) => (await visitor(url, cookies).send("/")).status;
  const sibling = await startSibling(environment);
  expect(await statusAt(sibling, copied)).toBe(200);
  expect(
    await statusAt(await startSibling({ ...environment, ADMIN_TOKEN: `${ADMIN_TOKEN}-2` }), copied),
  ).toBe(401);

  await first.act("/logout");
  expect([await statusAt(sibling, copied), await statusAt(sibling, second.cookies)]).toEqual([401, 200]);
  await db.updateTable("sessions").set({ expiresAt: Date.now() }).execute();
  expect(await statusAt(sibling, second.cookies)).toBe(401);
});

test("machines share the limit on attempts, a burst cannot pass it, and it lifts", async () => {
  const { service, db, environment } = await startTribunal();
  const urls = [service.url, await startSibling(environment)];
  const attempt = (token, machine = 0) => visitor(urls[machine % 2]).send("/login", { token });
  for (let count = 0; count <= MAX_ATTEMPTS_PER_CLIENT; count++)
    expect((await attempt(ADMIN_TOKEN)).status).toBe(303);

  const burst = await Promise.all(Array.from({ length: 20 }, (_, index) => attempt("wrong", index)));
  expect(burst.filter(({ status }) => status === 401)).toHaveLength(MAX_ATTEMPTS_PER_CLIENT);
  const refused = await attempt(ADMIN_TOKEN);
  expect([refused.status, refused.headers.has("retry-after")]).toEqual([429, true]);
  await db.updateTable("loginAttempts").set({ resetsAt: Date.now() }).execute();
  expect((await attempt(ADMIN_TOKEN)).status).toBe(303);
});

test("behind a proxy one client does not lock out another, and made-up addresses run out", async () => {
  const { service } = await startTribunal();
  const attempt = async (token, client) =>
    (await visitor(service.url).send("/login", { token }, { "x-forwarded-for": client })).status;
  for (let count = 0; count < MAX_ATTEMPTS_PER_CLIENT; count++)
    await attempt("wrong", `${count}, 192.0.2.1:${count}`);
  expect([await attempt("wrong", "192.0.2.1"), await attempt(ADMIN_TOKEN, "192.0.2.2")]).toEqual([429, 303]);
  for (let count = MAX_ATTEMPTS_PER_CLIENT; count < MAX_ATTEMPTS_PER_PEER; count++) {
    expect(await attempt("wrong", `made:up ${count}`)).toBe(401);
  }
  expect(await attempt("wrong", "192.0.2.3")).toBe(429);
});

test("a sign-in from another site, or an oversized one, is refused", async () => {
  const { send } = visitor((await startTribunal()).service.url);
  expect((await send("/login", { token: ADMIN_TOKEN }, { "sec-fetch-site": "cross-site" })).status).toBe(403);
  expect((await send("/login", { token: "x".repeat(MAX_FORM_BYTES) })).status).toBe(413);
});

test("no form leads to another site", async () => {
  const pieces = fc.array(fc.constantFrom("/", "\\", "\t", "\n", " ", ".", "@", "https:", "other.example"));
  await fc.assert(
    fc.property(pieces, (parts) => {
      expect(new URL(localPath.parse(parts.join("")), "https://own.example").host).toBe("own.example");
    }),
  );
});
