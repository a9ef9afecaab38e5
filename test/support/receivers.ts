// Where notifications go in tests: an HTTP server and a real SMTP server, on loopback.
import { once } from "node:events";
import { createServer, type IncomingHttpHeaders, type ServerResponse } from "node:http";
import { createRequire } from "node:module";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";

// The package has no types.
const { SMTPServer } = createRequire(import.meta.url)("smtp-server");

export const SIGNING_SECRET = ["stand", "in", "signing", "secret"].join("-");
export const SECRET_PATH = ["T000", "only", "the", "operator", "knows"].join("-");
export const SMTP_LOGIN = {
  SMTP_USER: "tribunal@acme.test",
  SMTP_PASSWORD: ["stand", "in", "mail"].join("-"),
};

/** `answer` is told how many requests there have been, this one included. */
export async function startReceiver(
  answer = (response: ServerResponse, _count: number): unknown => response.end(),
) {
  const requests: { path: string | undefined; headers: IncomingHttpHeaders; body: string }[] = [];
  const server = createServer(async (request, response) => {
    requests.push({ path: request.url, headers: request.headers, body: await text(request) });
    answer(response, requests.length);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const close = () => {
    server.close();
    server.closeAllConnections();
  };
  onTestFinished(close);
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/hooks/${SECRET_PATH}`;
  const events = (name: string) =>
    requests.map(({ body }) => JSON.parse(body)).filter(({ event }) => event === name);
  return {
    url,
    requests,
    events,
    close,
    env: { TRIBUNAL_WEBHOOK_URLS: url, TRIBUNAL_WEBHOOK_SECRET: SIGNING_SECRET },
  };
}

export async function startMailServer(options: object = {}) {
  const mails: { from: string; to: string[]; secure: boolean; headers: string[]; body: string }[] = [];
  const logins: string[] = [];
  const server = new SMTPServer({
    disableReverseLookup: true,
    closeTimeout: 100,
    onAuth({ username, password }: any, _session: unknown, done: any) {
      logins.push(username);
      if (password === SMTP_LOGIN.SMTP_PASSWORD) done(null, { user: username });
      else done(new Error("Wrong password"));
    },
    async onData(stream: any, { envelope, secure }: any, done: any) {
      const [head = "", ...rest] = (await text(stream)).split("\r\n\r\n");
      mails.push({
        from: envelope.mailFrom.address,
        to: envelope.rcptTo.map(({ address }: any) => address),
        secure,
        headers: head.replace(/\r\n(?=[ \t])/g, "").split("\r\n"),
        body: rest.join("\r\n\r\n").replaceAll("=\r\n", "").replaceAll("=3D", "="),
      });
      done();
    },
    ...options,
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => new Promise<void>((resolve) => server.close(resolve)));
  const SMTP_PORT = String(server.server.address().port);
  return {
    mails,
    logins,
    env: { ...SMTP_LOGIN, SMTP_HOST: "127.0.0.1", SMTP_PORT, TRIBUNAL_ALERT_EMAIL: "security@acme.test" },
  };
}
