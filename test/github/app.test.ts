import { expect, test } from "vitest";
import { convertManifest, getApp, getHookConfig, listInstallations } from "../../src/github/app.ts";
import { anonymousApi, connectGitHub } from "../../src/github/connection.ts";
import { listFailedDeliveries, redeliver } from "../../src/github/deliveries.ts";
import { receiveWebhooks } from "./receiver.ts";
import { scene } from "./scene.ts";

function submit(url: string, fields: Record<string, string>) {
  return fetch(url, { method: "POST", body: new URLSearchParams(fields), redirect: "manual" });
}

async function pressButton(page: Response) {
  const html = await page.text();
  const unescaped = (text = "") => text.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code));
  const fields = [...html.matchAll(/name="(\w+)"[^>]*value="([^"]*)"/g)].map(([, name, value]) => [
    name,
    unescaped(value),
  ]);
  return submit(
    new URL(unescaped(/action="([^"]*)"/.exec(html)![1]), page.url).href,
    Object.fromEntries(fields),
  );
}

test.each([
  ["", "maintainer"],
  ["/organizations/acme", "acme"],
])("a manifest sent to %s/settings becomes a working App of %s", async (prefix, account) => {
  const { github } = await scene();
  const manifest = {
    name: "Shop Reviews",
    url: github.url,
    redirect_url: `${github.url}/back`,
    hook_attributes: { url: `${github.url}/hook` },
    default_permissions: { pull_requests: "write" },
    default_events: ["pull_request"],
  };
  const offer = (fields = {}) =>
    submit(`${github.url}${prefix}/settings/apps/new?state=abc`, {
      manifest: JSON.stringify({ ...manifest, ...fields }),
    });
  expect((await offer({ default_events: ["issue_comment"] })).status).toBe(422);
  const back = new URL((await pressButton(await offer())).headers.get("location")!).searchParams;
  expect(back.get("state")).toBe("abc");

  const anonymous = anonymousApi({ GITHUB_API_URL: github.apiUrl });
  const made = (await convertManifest(anonymous, back.get("code")!))!;
  expect(await convertManifest(anonymous, back.get("code")!)).toBeNull();
  expect(made.webhookSecret).toBe(github.app.webhookSecret);
  const app = connectGitHub({
    GITHUB_API_URL: github.apiUrl,
    GITHUB_APP_ID: String(made.id),
    GITHUB_PRIVATE_KEY: made.privateKey,
  })!.app!;
  expect(await getApp(app)).toMatchObject({ slug: "shop-reviews", events: ["pull_request"] });
  expect(await getHookConfig(app)).toEqual({ url: manifest.hook_attributes.url, hasSecret: true });
  expect(await listInstallations(app)).toEqual([]);
  await pressButton(await fetch(`${made.url}/installations/new`));
  expect(await listInstallations(app)).toMatchObject([{ account, permissions: { pull_requests: "write" } }]);
});

test("missed deliveries are found across pages and resent, until one attempt succeeds", async () => {
  const { github, connection, pull } = await scene();
  const app = connection.app!;
  expect(await getHookConfig(app)).toBeNull();
  const since = new Date();
  const receiver = await receiveWebhooks(github);
  await pull.comment("Too long ago", { webhook: "lost" });
  github.deliveries[0]!.deliveredAt = "2020-01-01T00:00:00Z";
  const missed = (await pull.markReady({ webhook: "lost" }))!;
  for (let count = 0; count < 100; count++) await pull.comment("Chatter");
  receiver.status = 503;
  await pull.close();
  expect(await listFailedDeliveries(app, since)).toMatchObject([
    { id: missed.id, action: "ready_for_review", statusCode: 0, attempts: 1 },
    { action: "closed", statusCode: 503 },
  ]);
  receiver.status = 202;
  await redeliver(app, missed.id);
  await github.webhooksAnswered();
  expect(receiver.events.at(-1)!.guid).toBe(missed.guid);
  expect(await listFailedDeliveries(app, since)).toMatchObject([{ action: "closed" }]);
});
