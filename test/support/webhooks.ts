import { createHmac, randomUUID } from "node:crypto";
import { createRequire } from "node:module";

const definitions: { name: string; examples: any[] }[] = createRequire(import.meta.url)(
  "@octokit/webhooks-examples",
);

/** Every payload that Octokit has published. */
export const EXAMPLES = definitions.flatMap(({ name, examples }) => examples.map((body) => ({ name, body })));

/** A copy of the first published payload of an event and action. */
export function example(name: string, action?: string) {
  return structuredClone(EXAMPLES.find((one) => one.name === name && one.body.action === action)!.body);
}

export function deliveryHeaders(
  secret: string,
  name: string,
  body: string | Buffer,
  id: string = randomUUID(),
) {
  return {
    "content-type": "application/json",
    "x-github-event": name,
    "x-github-delivery": id,
    "x-hub-signature-256": `sha256=${createHmac("sha256", secret).update(body).digest("hex")}`,
  };
}
