import { sanitizeLine } from "../text/markdown.ts";
import { shorten } from "../text/phrases.ts";
import { type JobContext, type JobHandler, type JobKind, jobHandler } from "./job.ts";
import { openPullContext, type PullContext, type PullTarget } from "./pull-context.ts";
import { patiently, type Services } from "./services.ts";

/** About a week at the default back-off, since what parked the job may well be that GitHub is down. */
const EXTRA_RETRIES = 500;

/** Handles a kind of job that tells a pull request of a failure. */
export function noticeHandler<Payload extends PullTarget>(
  kind: JobKind<Payload>,
  { runtime }: Services,
  tell: (context: PullContext, job: JobContext<Payload>) => Promise<void>,
): JobHandler {
  return jobHandler(kind, {
    pool: "events",
    extraRetries: EXTRA_RETRIES,
    run: patiently(async (job) => tell(await openPullContext(await runtime(), job.payload, job.signal), job)),
  });
}

export function withLastError(text: string, error: string): string {
  return `${text}\n\nThe last error: ${sanitizeLine(shorten(error, 500))}`;
}
