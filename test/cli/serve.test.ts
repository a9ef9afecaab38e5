import { expect, onTestFinished, test } from "vitest";
import { tribunal } from "../support/cli.ts";
import { databaseEnvironment, sqliteEnvironment } from "../support/database.ts";
import { testQueue } from "../support/queue.ts";
import { serve } from "../support/serve.ts";
import { deliveryHeaders, example } from "../support/webhooks.ts";

const WEBHOOK_SECRET = "shared with the sender";

async function running(env, args: string[] = []) {
  const service = await serve(env, args);
  onTestFinished(async () => void (await service.stop("SIGKILL")));
  const body = JSON.stringify(example("pull_request", "opened"));
  const deliver = async () => {
    const headers = deliveryHeaders(WEBHOOK_SECRET, "pull_request", body);
    return (await fetch(`${service.url}/webhook`, { method: "POST", body, headers })).status;
  };
  return { ...service, deliver };
}

test("with nothing configured it stays up, says what is missing, and stops on SIGTERM", async () => {
  const service = await running(sqliteEnvironment());
  expect(await service.deliver()).toBe(503);
  expect(await (await fetch(`${service.url}/readyz`)).json()).toEqual({
    status: "ok",
    missing: ["webhook secret", "GitHub access", "model"],
  });
  expect(await service.stop()).toBe(0);
  const messages = service.lines.map((line) => JSON.parse(line).msg).join("\n");
  expect(messages).toMatch(/WEBHOOK_SECRET.*GITHUB_APP_ID.*API_KEY.*Stopping$/s);
});

test("web and worker start together, and an accepted delivery survives SIGKILL", async () => {
  const environment = { ...(await databaseEnvironment()), WEBHOOK_SECRET };
  const [web, worker] = await Promise.all(
    ["web", "worker"].map((role) => running(environment, ["--role", role])),
  );
  expect((await fetch(`${worker.url}/readyz`)).status).toBe(200);
  expect(await worker.deliver()).toBe(404);
  expect(await worker.stop()).toBe(0);
  expect(await web.deliver()).toBe(202);
  await web.stop("SIGKILL");
  expect(await (await testQueue(environment)).jobs()).toMatchObject([{ kind: "event", state: "waiting" }]);
});

test("a wrong setting or a taken port exits 2 and is named", async () => {
  const { port } = new URL((await running(sqliteEnvironment())).url);
  for (const [args, message] of [
    [["--port", "http"], /PORT must be a whole number/],
    [["--port", port], /EADDRINUSE.*another PORT/],
    [["--port", "0", "--model", "gpt-5.5"], /OPENAI_API_KEY/],
    [["--port", "0", "--profile", "nonsense"], /nonsense|TRIBUNAL_PROFILE/],
  ] as const) {
    const result = await tribunal(["serve", "--host", "127.0.0.1", ...args], { env: sqliteEnvironment() });
    expect(result).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
  }
});
