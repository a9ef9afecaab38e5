import { readMailSettings, sendMail } from "../../notify/mail.ts";
import { readReceivers, sendWebhook } from "../../notify/webhook.ts";
import { type JobHandler, jobHandler, NeverRetry } from "../job.ts";
import type { Services } from "../services.ts";
import { EMAIL_JOB, WEBHOOK_JOB } from "./kinds.ts";

const RETRY_DELAYS_MS = [1, 5, 30, 2 * 60, 12 * 60].map((minutes) => minutes * 60_000);

export function notificationHandlers({ runtime }: Services): JobHandler[] {
  const handling = { pool: "notifications", retryDelaysMs: RETRY_DELAYS_MS } as const;
  return [
    jobHandler(WEBHOOK_JOB, {
      ...handling,
      async run({ payload, signal }) {
        const receiver = readReceivers((await runtime()).environment).find(
          ({ id }) => id === payload.receiverId,
        );
        if (!receiver)
          throw new NeverRetry(`Its URL at ${payload.host} is no longer in TRIBUNAL_WEBHOOK_URLS.`);
        await sendWebhook(receiver, payload, signal);
      },
    }),
    jobHandler(EMAIL_JOB, {
      ...handling,
      async run({ payload, signal, log }) {
        const settings = readMailSettings((await runtime()).environment);
        if (!settings) throw new NeverRetry("TRIBUNAL_ALERT_EMAIL and SMTP_HOST are no longer set.");
        signal.throwIfAborted();
        const refused = await sendMail(settings, payload);
        // Another attempt would send it again to those who have it.
        if (refused.length > 0) log.warn({ refused }, "The mail server refused some recipients of an alert");
      },
    }),
  ];
}
