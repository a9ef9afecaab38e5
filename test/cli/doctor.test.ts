import { chmodSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { SMTPServer } from "smtp-server";
import { expect, onTestFinished, test } from "vitest";
import { checkGitHub } from "../../src/cli/doctor/github.ts";
import { tribunal } from "../support/cli.ts";
import { sqliteEnvironment, testStore } from "../support/database.ts";
import { MODEL_KEY } from "../support/model-server.ts";
import { ORDERS } from "../support/script.ts";
import { emptyInstallation, setUp } from "../support/setup.ts";

const doctor = (env) => tribunal(["doctor"], { env });

test("with nothing configured it fails, and says what to do", async () => {
  const { code, stdout } = await doctor(sqliteEnvironment());
  expect(code).toBe(1);
  expect(stdout).toMatch(
    /^warn +Database .*DATA_DIR.*^ok +Git .*^fail +GitHub .*GITHUB_APP_ID.*^fail +Model .*^skip +SMTP/ms,
  );
});

test("it and the other commands use what set-up stored", async () => {
  const { start, github, modelFields, environment } = await emptyInstallation(
    { GITHUB_API_URL: undefined },
    { enterprise: true },
  );
  await setUp(await start(), modelFields, { enterpriseUrl: github.url });
  expect(await doctor(environment)).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/^fail +GitHub +The App is installed nowhere.*installations\/new/m),
  });

  const pull = await github
    .createRepository("acme/shop")
    .openPull({ files: { "src/orders.js": ORDERS }, webhook: false });
  const { code, stdout } = await doctor(environment);
  expect(stdout).toMatch(
    /needs.*installed on acme.*^ok +Webhook +Tribunal answers.*openai\/scripted answers.*^0 failures/ms,
  );
  expect(code).toBe(0);
  const url = `${github.url}/acme/shop/pull/${pull.number}`;
  const reviewed = await tribunal(["review", url, "--json"], { env: environment });
  expect(JSON.parse(reviewed.stdout).summary).toContain("A scripted summary.");
  expect((await tribunal(["dismiss-resolved", url], { env: environment })).code).toBe(0);
});

test("it names each missing grant, a wrong secret and a refused key, and prints no secret", async () => {
  const { start, github, model, environment } = await emptyInstallation(
    {},
    { permissions: { checks: "read" } },
  );
  const secrets = { WEBHOOK_SECRET: "not the App's secret", OPENAI_API_KEY: ["mistyped", "key"].join("-") };
  const env = { ...environment, ...github.env(), ...model.env(), ...secrets, PUBLIC_URL: model.url };
  github.sendWebhooksTo(`${(await start(env, "web")).url}/webhook`);
  await github.createRepository("acme/shop").openPull({ files: { "src/orders.js": ORDERS } });
  const { code, stdout, stderr } = await doctor(env);
  expect(code).toBe(1);
  for (const line of [
    /^fail +GitHub .*Set "Checks" to "Read and write"/m,
    /^warn +GitHub .*repository events. Subscribe/m,
    /^warn +Webhook +GitHub delivers to .*PUBLIC_URL/m,
    /^fail +Webhook +1 delivery failed.*WEBHOOK_SECRET/m,
    /^fail +Model .*OPENAI_API_KEY/m,
  ])
    expect(stdout).toMatch(line);
  for (const secret of [...Object.values(secrets), "PRIVATE KEY"])
    expect(stdout + stderr).not.toContain(secret);

  github.sendWebhooksTo(`${model.url}/elsewhere`);
  expect((await doctor(env)).stdout).toMatch(/^fail +Webhook .*answered 404/m);
  expect((await doctor({ ...env, GITHUB_APP_ID: "1" })).stdout).toMatch(/^fail +GitHub .*same App/m);
});

test.each([
  [{ contents: "read" }, "warn", "acme has not accepted contents: write."],
  [{ checks: "read" }, "fail", "acme has not accepted checks: write."],
])("an installation that still has %j is a %s", async (accepted, status, text) => {
  const { github } = await emptyInstallation();
  github.createRepository("acme/shop");
  // The stand-in gives installations the App's grants, so these change between the two requests.
  github.intercept(({ path }) => {
    if (path === "/app/installations") Object.assign(github.app.permissions, accepted);
    return undefined;
  });
  expect(await checkGitHub(github.env())).toContainEqual({ status, text: expect.stringContaining(text) });
});

test("it works with a token, and tries every model and the mail server", async () => {
  const { github, model, environment } = await emptyInstallation();
  const smtp = new SMTPServer({ authOptional: true, disabledCommands: ["STARTTLS"] });
  await new Promise<void>((resolve) => smtp.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => new Promise<void>((resolve) => smtp.close(resolve)));
  const env = {
    ...environment,
    ...github.tokenEnv({ login: "maintainer" }),
    ...model.env(),
    TRIBUNAL_FALLBACK_MODEL: "openai/spare",
    SMTP_HOST: "127.0.0.1",
    SMTP_PORT: String(smtp.server.address().port),
    TRIBUNAL_ALERT_EMAIL: "team@example.com",
  };
  const { code, stdout } = await doctor(env);
  expect(stdout).toMatch(/posts as maintainer.*scripted answers.*spare answers.*^ok +SMTP/ms);
  expect(code).toBe(0);
  expect(model.calls.map((call) => call.model).sort()).toEqual(["scripted", "spare"]);
  const broken = await doctor({
    ...env,
    GITHUB_TOKEN: "expired",
    SMTP_USER: "team",
    SMTP_PASSWORD: MODEL_KEY,
  });
  expect(broken.stdout).toMatch(/^fail +GitHub .*GITHUB_TOKEN is wrong.*^fail +SMTP .*SMTP_PASSWORD/ms);
});

test("it notices an old git, a database that others can read, and one that is damaged", async () => {
  const env = sqliteEnvironment();
  await (await testStore(env)).close();
  const [bin, file] = [join(env.DATA_DIR, "bin"), join(env.DATA_DIR, "tribunal.db")];
  mkdirSync(bin);
  writeFileSync(join(bin, "git"), '#!/bin/sh\n[ "$1" != -c ] && echo git version 2.9.5\n', { mode: 0o755 });
  chmodSync(file, 0o644);
  expect((await doctor({ ...env, PATH: bin })).stdout).toMatch(
    /^warn +Database .*chmod 600.*^fail +Git .*2\.31/ms,
  );
  writeFileSync(file, "not a database, though long enough to be read as one");
  expect((await doctor(env)).stdout).toMatch(/^fail +Database +Cannot open.*^ok +Git/ms);
});
