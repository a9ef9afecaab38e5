import { recordAudit } from "../store/audit.ts";
import { getJob } from "../store/job-lists.ts";
import type { Web } from "./web.ts";

/** Gives a parked job a fresh set of attempts, and notes who did. */
export async function retryJob(
  { db, queue }: Web,
  id: number,
  actor: string,
): Promise<"retried" | "missing" | "not parked"> {
  const job = await getJob(db, id);
  if (!job) return "missing";
  if (!(await queue.retry(id))) return "not parked";
  const repository = job.repository.toLowerCase() || null;
  await recordAudit(db, { actor, action: "job.retried", repository, detail: `Job ${id} (${job.kind})` });
  return "retried";
}
