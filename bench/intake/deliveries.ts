import { PULL_REQUEST_ACTIONS } from "../../src/jobs/events/event.ts";
import { deliveryHeaders, EXAMPLES } from "../../test/support/webhooks.ts";

/** Octokit's published pull_request payloads of the kinds that Tribunal stores, signed. */
export function signedDeliveries(secret: string) {
  return EXAMPLES.filter(
    ({ name, body }) => name === "pull_request" && PULL_REQUEST_ACTIONS.includes(body.action),
  ).map(({ name, body }) => {
    const bytes = Buffer.from(JSON.stringify(body));
    const { "x-github-delivery": _, ...headers } = deliveryHeaders(secret, name, bytes);
    return { body: bytes, headers };
  });
}
