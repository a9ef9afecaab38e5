import { z } from "zod";
import type { JobKind } from "../job.ts";

const deliverySchema = z.object({
  id: z.string(),
  event: z.string(),
  receiverId: z.string(),
  host: z.string(),
  /** Kept as text, so that every attempt sends the same bytes. */
  body: z.string(),
});

const mailSchema = z.object({ id: z.string(), subject: z.string(), text: z.string() });

export const WEBHOOK_JOB: JobKind<z.infer<typeof deliverySchema>> = {
  name: "webhook",
  payload: deliverySchema,
};
export const EMAIL_JOB: JobKind<z.infer<typeof mailSchema>> = { name: "email", payload: mailSchema };
