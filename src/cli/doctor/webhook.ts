import { type Environment, readSettings } from "../../config/environment.ts";
import { serviceSettings } from "../../config/service-settings.ts";
import { isLocalUrl } from "../../github/addresses.ts";
import type { GitHubApi } from "../../github/api.ts";
import { getHookConfig } from "../../github/app.ts";
import { connectGitHub } from "../../github/connection.ts";
import { listFailedDeliveries } from "../../github/deliveries.ts";
import { counted } from "../../text/phrases.ts";
import { HOUR_MS } from "../../time.ts";
import { fail, type Outcome, ok, skip, warn } from "./check.ts";

const KNOCK_TIMEOUT_MS = 10_000;
const RECENT_MS = HOUR_MS;

export async function checkWebhook(environment: Environment): Promise<Outcome[]> {
  const { PUBLIC_URL, WEBHOOK_SECRET } = readSettings(serviceSettings, environment);
  const expected = PUBLIC_URL && `${PUBLIC_URL}/webhook`;
  const app = connectGitHub(environment)?.app;
  if (!WEBHOOK_SECRET) {
    // A token alone is enough for the command line.
    return [
      (app ? fail : warn)(
        "The service refuses every delivery, since it has no secret. Finish set-up, or set WEBHOOK_SECRET to the webhook's secret on GitHub.",
      ),
    ];
  }
  if (!app)
    return expected ? knock(expected) : [skip("Without an App, set PUBLIC_URL to have the address tried.")];

  const hook = await getHookConfig(app);
  const wanted = expected ?? "this service's address, followed by /webhook";
  if (!hook)
    return [fail(`The App's webhook is off. Make it active in the App's settings, with the URL ${wanted}.`)];
  if (!hook.hasSecret)
    return [fail("The App's webhook has no secret. Enter WEBHOOK_SECRET's value in the App's settings.")];
  const differs = expected && URL.parse(hook.url)?.href !== new URL(expected).href;
  return [
    ...(differs
      ? [
          warn(
            `GitHub delivers to ${hook.url}, not to ${expected}. Change the App's webhook URL or PUBLIC_URL, unless a relay stands between.`,
          ),
        ]
      : []),
    ...(await knock(hook.url)),
    ...(await checkDeliveries(app)),
  ];
}

/** Sends a request with no signature, which only a Tribunal refuses by naming its secret. */
async function knock(url: string): Promise<Outcome[]> {
  const local = isLocalUrl(url)
    ? [warn(`GitHub cannot reach ${url}, which means "this machine". Use a public address or a tunnel.`)]
    : [];
  const signal = AbortSignal.timeout(KNOCK_TIMEOUT_MS);
  const answer = await fetch(url, { method: "POST", redirect: "manual", signal })
    .then(async (response) => ({ status: response.status, text: await response.text() }))
    .catch(() => null);
  if (!answer) {
    return [
      ...local,
      warn(
        `${url} does not answer from here. Check that the service runs, and its DNS name, certificate and firewall.`,
      ),
    ];
  }
  if (answer.status === 401 && answer.text.includes("WEBHOOK_SECRET"))
    return [ok(`Tribunal answers at ${url}.`), ...local];
  const text = `${url} answered ${answer.status}, which is not how a ready Tribunal does. The URL must end in /webhook, with no redirect or login before it.`;
  // A relay takes any request.
  return [...local, (answer.status < 300 ? warn : fail)(text)];
}

async function checkDeliveries(app: GitHubApi): Promise<Outcome[]> {
  const deliveries = await listFailedDeliveries(app, new Date(Date.now() - RECENT_MS));
  // A new App's ping arrives before set-up has the secret.
  const failed = deliveries.filter(({ event }) => event !== "ping");
  const last = failed.at(-1);
  if (!last) return [];
  const count = `${counted(failed.length, "delivery", "deliveries")} failed in the last hour`;
  return [
    last.statusCode === 401
      ? fail(
          `${count}, the last for its signature. Make WEBHOOK_SECRET equal the App's webhook secret, then redeliver under "Advanced" in the App's settings.`,
        )
      : warn(
          `${count}, the last with ${last.statusCode || "no answer"}. See "Advanced" in the App's settings.`,
        ),
  ];
}
