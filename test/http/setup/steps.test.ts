import { expect, test } from "vitest";
import { apiUrlOf } from "../../../src/github/addresses.ts";
import { readStoredSettings } from "../../../src/jobs/stored-settings.ts";
import { MODEL_KEY } from "../../support/model-server.ts";
import { ORDERS } from "../../support/script.ts";
import { emptyInstallation, setUp, visitor } from "../../support/setup.ts";
import { reviewsOf } from "../../support/tribunal.ts";

const PATIENTLY = { timeout: 40_000 };

async function atAppStep(env = {}, gitHubOptions = {}) {
  const installation = await emptyInstallation(env, gitHubOptions);
  const [service, person] = [await installation.start(), visitor()];
  await person.open(service.url + service.link.slice(service.link.indexOf("/setup")));
  await person.submit(installation.modelFields);
  return { ...installation, service, person, manifest: () => JSON.parse(person.form().fields.manifest) };
}

test("a model that does not answer is not stored, and its key is never shown", async () => {
  const { start, store, modelFields } = await emptyInstallation();
  const [service, person] = [await start(), visitor()];
  await person.open(service.link);
  const key = ["a", "mistyped", "key"].join("-");
  const refused = await person.submit({ ...modelFields, key });
  expect(refused).toMatchObject({
    status: 400,
    html: expect.stringContaining("refused the key in “API key”"),
  });
  expect(refused.html + JSON.stringify(service.logging.lines)).not.toContain(key);
  expect(person.form().fields).toMatchObject({ model: "scripted", address: modelFields.address });
  for (const [fields, message] of [
    [{ provider: "constructor" }, "Choose a provider"],
    [{ provider: "ollama", model: "" }, "no default model"],
    [{ address: "models.internal" }, "must start with https://"],
    [{ model: '"><b>x y' }, "one word"],
  ] as const) {
    const { html } = await person.submit({ ...modelFields, ...fields });
    expect(html).toContain(message);
    expect(html).not.toContain("<b>");
  }
  expect(await readStoredSettings((await store()).db)).toEqual({});
});

test("the manifest asks for the least, and for more only when a box is ticked", async () => {
  const { person, github, service, manifest } = await atAppStep();
  const { html } = await person.submit({ publicUrl: "https://tribunal.example.com/" });
  expect(html).not.toContain("cannot reach localhost");
  expect(person.form().action).toContain(`${github.url}/settings/apps/new?state=`);
  expect(manifest()).toMatchObject({
    public: false,
    hook_attributes: { url: "https://tribunal.example.com/webhook" },
    redirect_url: `${service.url}/setup/created`,
  });
  const least = {
    metadata: "read",
    contents: "read",
    pull_requests: "write",
    checks: "write",
    issues: "write",
  };
  expect(manifest().default_permissions).toEqual(least);
  expect(manifest().default_events.join(" ")).toBe(
    "pull_request issue_comment pull_request_review_comment pull_request_review_thread check_run check_suite repository",
  );

  await person.open(`${service.url}/setup`);
  const fields = {
    publicUrl: "http://localhost:8000",
    organisation: "acme",
    resolveThreads: "on",
    codeScanning: "on",
  };
  const behindProxy = { origin: "https://proxy.example.com" };
  expect((await person.submit(fields, undefined, behindProxy)).html).toContain("cannot reach localhost");
  expect(person.form().action).toContain("/organizations/acme/settings/apps/new");
  expect(manifest().default_permissions).toEqual({ ...least, contents: "write", security_events: "read" });
  expect(manifest().redirect_url).toBe("https://proxy.example.com/setup/created");
});

test("PUBLIC_URL is in the link, and wins over the form", async () => {
  const { person, service, manifest } = await atAppStep({ PUBLIC_URL: "https://tribunal.example.com" });
  expect(service.link).toMatch(/^https:\/\/tribunal\.example\.com\/setup/);
  await person.submit({ publicUrl: "https://other.example.com" });
  expect(manifest().hook_attributes.url).toBe("https://tribunal.example.com/webhook");
});

test("an answer with another state is refused before its code is used", async () => {
  const { person, service, github } = await atAppStep();
  await person.submit({ publicUrl: service.url });
  const state = new URL(person.form().action).searchParams.get("state");
  await person.submit();
  expect((await person.submit({ state: "another" })).html).toContain("does not belong");
  expect(github.app.slug).toBe("tribunal");
  const late = await person.open(`${service.url}/setup/created?code=expired&state=${state}`);
  expect(late.html).toContain("within an hour");
});

test("no App is made while WEBHOOK_SECRET would hide its secret", async () => {
  const { person, service } = await atAppStep({ WEBHOOK_SECRET: "left from before" });
  expect((await person.submit({ publicUrl: service.url })).html).toContain("WEBHOOK_SECRET is set");
});

test("GitHub Enterprise Server is named on the page", async () => {
  const { person, service, github, store } = await atAppStep(
    { GITHUB_API_URL: undefined },
    { enterprise: true },
  );
  const { headers } = await person.submit({ publicUrl: service.url, enterpriseUrl: github.url });
  expect(headers.get("content-security-policy")).toContain(`form-action 'self' ${github.url};`);
  expect(new URL(person.form().action).origin).toBe(github.url);
  await person.submit();
  expect((await person.submit()).html).toContain("/installations/new");
  expect((await readStoredSettings((await store()).db)).app?.apiUrl).toBe(`${github.url}/api/v3`);
});

test.each([
  ["https://github.com/acme", "https://api.github.com"],
  ["https://acme.ghe.com", "https://api.acme.ghe.com"],
  ["https://api.acme.ghe.com", "https://api.acme.ghe.com"],
  ["https://GitHub.example.com:8443/api/v3", "https://github.example.com:8443/api/v3"],
])("the API of %s is %s", (url, api) => expect(apiUrlOf(url)).toBe(api));

test("other processes review with what one has stored, with no restart", async () => {
  const { start, github, modelFields } = await emptyInstallation();
  const [worker, otherWeb] = [await start({}, "worker"), await start({}, "web")];
  const web = await start({}, "web");
  expect(worker.link).toBeUndefined();
  const person = await setUp(web, modelFields, { publicUrl: otherWeb.url });
  const waiting = await person.open(`${web.url}/setup/installed`);
  expect(waiting.headers.get("refresh")).toBe("3");

  await github.install("acme");
  const arrived = await person.open(`${web.url}/setup/installed`);
  expect(arrived.html).toContain("the App is installed on acme");
  expect(arrived.headers.has("refresh")).toBe(false);

  const pull = await github.createRepository("acme/shop").openPull({ files: { "src/orders.js": ORDERS } });
  await expect.poll(() => reviewsOf(pull)[0]?.body, PATIENTLY).toContain("A scripted summary.");
  expect(worker.logging.redact(`${MODEL_KEY} ${github.app.webhookSecret}`)).toBe("[redacted] [redacted]");
});

test("a delivery that comes before GitHub is configured waits, and is reviewed afterwards", async () => {
  const { start, github, model, store } = await emptyInstallation();
  const early = await start({ WEBHOOK_SECRET: github.app.webhookSecret, TRIBUNAL_JOB_BACKOFF_MS: "1" });
  github.sendWebhooksTo(`${early.url}/webhook`);
  const pull = await github.createRepository("acme/shop").openPull({ files: { "src/orders.js": ORDERS } });
  await early.stop();
  expect(await (await store()).db.selectFrom("jobs").select(["state", "attempts"]).execute()).toEqual([
    { state: "waiting", attempts: 0 },
  ]);
  await start({ ...github.env(), ...model.env() });
  await expect.poll(() => reviewsOf(pull), PATIENTLY).toHaveLength(1);
});
