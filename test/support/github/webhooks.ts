import { createHmac, randomUUID } from "node:crypto";
import { repositoryJson, userJson } from "./shapes.ts";
import { type Delivery, installationOn, now, type RepositoryState, type World } from "./state.ts";

const ANSWER_TIMEOUT_MS = 10_000;
const FIRST_DELIVERY_ID = 2n ** 61n + 1n;
const ALWAYS_SUBSCRIBED = ["installation", "installation_repositories", "check_run", "check_suite"];

export interface Notice {
  /** `false` sends nothing; `"lost"` logs a failed delivery that never arrives. */
  webhook?: boolean | "lost";
}

export interface Happening extends Notice {
  /** Such as `pull_request.opened`. */
  name: string;
  sender: string;
  repository?: RepositoryState;
  payload: object;
}

/** Sends an event if the App would hear of it. Resolves when the receiver has answered, or failed to. */
export async function announce(world: World, happening: Happening): Promise<Delivery | null> {
  const { name, sender, repository, webhook = true } = happening;
  const [event, action] = name.split(".") as [string, string];
  const installation =
    repository && world.hook.source === "app" ? installationOn(world, repository) : undefined;
  const subscribed = [...world.app.events, ...ALWAYS_SUBSCRIBED].includes(event);
  const heard = world.hook.source === "app" ? subscribed && (installation || !repository) : repository;
  if (!webhook || !heard || !world.app.webhookUrl) return null;
  const payload = {
    action,
    ...happening.payload,
    ...(repository && { repository: repositoryJson(world, repository) }),
    ...(installation && { installation: { id: installation.id, node_id: `I_${installation.id}` } }),
    sender: userJson(sender),
  };
  return deliver(
    world,
    { guid: randomUUID(), event, action, payload, redelivery: false },
    webhook === "lost",
  );
}

export async function deliver(
  world: World,
  { guid, event, action, payload, redelivery }: Omit<Delivery, "id" | "deliveredAt" | "status">,
  lost = false,
): Promise<Delivery> {
  const id = String(FIRST_DELIVERY_ID + BigInt(world.deliveries.length));
  const delivery: Delivery = {
    id,
    guid,
    event,
    action,
    payload,
    redelivery,
    deliveredAt: now(),
    status: null,
  };
  world.deliveries.push(delivery);
  const answer = lost ? Promise.resolve(0) : post(world, delivery);
  world.inFlight.add(answer);
  delivery.status = await answer;
  world.inFlight.delete(answer);
  return delivery;
}

async function post({ app, hook }: World, { guid, event, payload }: Delivery): Promise<number> {
  const json = JSON.stringify(payload);
  const body = hook.form ? String(new URLSearchParams({ payload: json })) : json;
  const headers = {
    "content-type": hook.form ? "application/x-www-form-urlencoded" : "application/json",
    "user-agent": "GitHub-Hookshot/stand-in",
    "x-github-delivery": guid,
    "x-github-event": event,
    "x-hub-signature-256": `sha256=${createHmac("sha256", app.webhookSecret).update(body).digest("hex")}`,
  };
  // A manifest may name a public address. Nothing here leaves the machine, so that counts as unreachable.
  if (!["127.0.0.1", "localhost", "[::1]"].includes(URL.parse(app.webhookUrl ?? "")?.hostname ?? ""))
    return 0;
  try {
    const signal = AbortSignal.timeout(ANSWER_TIMEOUT_MS);
    const response = await fetch(app.webhookUrl!, {
      method: "POST",
      headers,
      body,
      signal,
      redirect: "manual",
    });
    await response.arrayBuffer();
    return response.status;
  } catch {
    return 0;
  }
}
