import { z } from "zod";
import type { GitHubApi } from "./api.ts";
import { pages } from "./calls.ts";

export interface FailedDelivery {
  /** The newest attempt. Text, because these ids pass 2^53. */
  id: string;
  /** `X-GitHub-Delivery`, which all attempts share. */
  guid: string;
  event: string;
  action: string | null;
  /** Our answer to the newest attempt; 0 if there was none. */
  statusCode: number;
  attempts: number;
}

const attemptSchema = z.object({
  id: z.union([z.bigint(), z.int()]).transform(String),
  guid: z.string(),
  event: z.string(),
  action: z.string().nullable(),
  status_code: z.number(),
  delivered_at: z.coerce.date(),
});

/**
 * Deliveries tried since `since` of which no attempt succeeded, oldest first. The whole log is read, because
 * GitHub's own `status=failure` leaves out time-outs and refused connections, and knows nothing of later successes.
 */
export async function listFailedDeliveries(app: GitHubApi, since: Date): Promise<FailedDelivery[]> {
  const attempts: z.output<typeof attemptSchema>[] = [];
  for await (const page of pages(app, "GET /app/hook/deliveries", {}, z.array(attemptSchema))) {
    // GitHub gives whole seconds.
    const recent = page.filter(({ delivered_at }) => delivered_at.getTime() + 1000 > since.getTime());
    attempts.push(...recent);
    if (recent.length < page.length) break;
  }
  return [...Map.groupBy(attempts, ({ guid }) => guid).values()].reverse().flatMap((tries) => {
    const [newest] = tries;
    if (!newest || tries.some(({ status_code }) => status_code >= 200 && status_code < 300)) return [];
    const { id, guid, event, action, status_code } = newest;
    return [{ id, guid, event, action, statusCode: status_code, attempts: tries.length }];
  });
}

/** Safe to repeat, since a delivery that arrives twice is one job. */
export async function redeliver(app: GitHubApi, id: string): Promise<void> {
  await app.request("POST /app/hook/deliveries/{id}/attempts", { id }, { repeatable: true });
}
