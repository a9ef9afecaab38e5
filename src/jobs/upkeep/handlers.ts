import { z } from "zod";
import { GitHubError } from "../../github/errors.ts";
import { type JobHandler, type JobKind, jobHandler } from "../job.ts";
import type { Services } from "../services.ts";
import { resendMissed } from "./resend.ts";
import { applyRetention, endStranded } from "./tidy.ts";

export const RESEND_JOB: JobKind<{ atStart: boolean }> = {
  name: "resend",
  payload: z.object({ atStart: z.boolean() }),
};
export const TIDY_JOB: JobKind<object> = { name: "tidy", payload: z.object({}) };

export function upkeepHandlers({ runtime, queue }: Services): JobHandler[] {
  return [
    jobHandler(RESEND_JOB, {
      pool: "events",
      async run({ payload, signal, log }) {
        try {
          const count = await resendMissed(await runtime(), { ...payload, signal });
          if (count > 0) log.info({ count }, "Asked GitHub to resend missed deliveries");
        } catch (err) {
          // The next run takes up where this one stopped, so an outage does not pile up parked jobs.
          if (!(err instanceof GitHubError)) throw err;
          log.warn({ err }, "Missed deliveries could not be resent");
        }
      },
    }),
    jobHandler(TIDY_JOB, {
      pool: "events",
      async run() {
        await endStranded(await runtime(), queue);
        await applyRetention(await runtime());
      },
    }),
  ];
}
