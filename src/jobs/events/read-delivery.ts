import { z } from "zod";
import { type NewJob, newJob } from "../job.ts";
import { EVENT_JOB, type GitHubEvent } from "./event.ts";
import { DELIVERY_READERS } from "./readers.ts";

interface Delivery {
  id: string;
  name: string;
  body: unknown;
}

type Reading = { job: NewJob } | { ignored: string } | { malformed: string };

const envelope = z.object({ action: z.string().optional() });

/** Turns a verified delivery into an `event` job. An empty `allowedOwners` allows every owner. */
export function readDelivery({ id, name, body }: Delivery, allowedOwners: readonly string[]): Reading {
  const head = envelope.safeParse(body);
  if (!head.success) return { malformed: "The body is not a webhook payload." };
  const parsed = DELIVERY_READERS.get(head.data.action ? `${name}.${head.data.action}` : name)?.safeParse(
    body,
  );
  if (parsed?.error) {
    const fields = parsed.error.issues.slice(0, 5).map((issue) => issue.path.join("."));
    return { malformed: `These fields of the payload are missing or wrong: ${fields.join(", ")}.` };
  }
  const event = parsed?.data;
  if (!event) return { ignored: "Tribunal does not act on this event." };

  const repository = "repository" in event ? event.repository : null;
  const owner = ("owner" in event ? event.owner : repository?.split("/")[0])?.toLowerCase();
  if (
    owner !== undefined &&
    allowedOwners.length > 0 &&
    !allowedOwners.some((allowed) => allowed.toLowerCase() === owner)
  ) {
    return { ignored: "The owner is not in TRIBUNAL_ALLOWED_OWNERS." };
  }
  const installationId = "installationId" in event ? event.installationId : null;
  return {
    job: newJob(EVENT_JOB, event, { key: id, lane: laneOf(event), tenant: { installationId, repository } }),
  };
}

function laneOf(event: GitHubEvent): string | null {
  if ("pullNumber" in event) return `events:${event.repository}#${event.pullNumber}`;
  if ("repository" in event) return `events:${event.repository}`;
  return "installationId" in event ? `events:installation:${event.installationId}` : null;
}
