import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { Webhooks } from "@octokit/webhooks";
import { onTestFinished } from "vitest";
import type { StandInGitHub } from "../support/github/github.ts";

/** Takes the stand-in's webhooks, and keeps those that Octokit finds well signed. */
export async function receiveWebhooks(github: StandInGitHub) {
  const receiver = { status: 202, events: [] as { name: string; guid: unknown; payload: any }[] };
  const server = createServer(async (request, response) => {
    const { headers } = request;
    const body = await text(request);
    const payload = JSON.parse(body);
    if (
      await new Webhooks({ secret: github.app.webhookSecret }).verify(
        body,
        String(headers["x-hub-signature-256"]),
      )
    )
      receiver.events.push({
        name: `${headers["x-github-event"]}.${payload.action}`,
        guid: headers["x-github-delivery"],
        payload,
      });
    response.writeHead(receiver.status).end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  github.sendWebhooksTo(`http://127.0.0.1:${(server.address() as AddressInfo).port}/webhook`);
  return receiver;
}
