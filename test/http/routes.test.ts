import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { expect, test } from "vitest";
import { emptyInstallation } from "../support/setup.ts";

const OPEN = ["GET /healthz", "GET /login", "GET /readyz", "HEAD /healthz", "HEAD /login", "HEAD /readyz"];
const WRONG = "not-the-token";
const CALLERS = [
  {},
  { authorization: `Bearer ${WRONG}`, cookie: `tribunal_session=${WRONG}; tribunal_setup=${WRONG}` },
];

/** The routes that Fastify is given while `start` runs, so that a new one is covered without being listed here. */
async function withRouteTable<Value>(start: () => Promise<Value>) {
  const routes: { method: string; url: string }[] = [];
  const listen = ({ fastify }) =>
    fastify.addHook("onRoute", ({ method, url }) => {
      for (const one of [method].flat()) routes.push({ method: one, url });
    });
  subscribe("fastify.initialization", listen);
  const service = await start().finally(() => unsubscribe("fastify.initialization", listen));
  return { service, routes };
}

test.each([
  ["while set-up is open", false],
  ["once configured", true],
])(
  "%s, only the health checks and the login page answer a caller without a token",
  async (_when, configured) => {
    const { start, github, model } = await emptyInstallation();
    const { WEBHOOK_SECRET } = github.env();
    const { service, routes } = await withRouteTable(() =>
      start(configured ? { ...github.env(), ...model.env() } : { WEBHOOK_SECRET }),
    );
    expect(routes.map(({ url }) => url)).toEqual(
      expect.arrayContaining(["/", "/webhook", "/metrics", "/setup", "/api/v1/reviews"]),
    );

    for (const headers of CALLERS) {
      const answered: string[] = [];
      for (const { method, url } of routes) {
        const address = service.url + url.replace(/:\w+|\*/g, "1");
        const body = method === "POST" ? new URLSearchParams({ token: WRONG }) : undefined;
        const response = await fetch(address, { method, headers, body, redirect: "manual" });
        await response.arrayBuffer();
        const toLogin = /^\/login(\?|$)/.test(response.headers.get("location") ?? "");
        if (![401, 403].includes(response.status) && !toLogin) answered.push(`${method} ${url}`);
      }
      expect(answered.sort()).toEqual(OPEN);
    }
  },
);
