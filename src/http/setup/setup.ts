import { z } from "zod";
import type { Environment } from "../../config/environment.ts";
import { UsageError } from "../../errors.ts";
import type { Web } from "../web.ts";

export interface Setup extends Web {
  /** The operator's own variables, without what set-up has stored. */
  given: Environment;
  /** Null where ADMIN_TOKEN is set. */
  adminTokenPath: string | null;
}

/** Who the audit trail says made a change from here. */
export const ACTOR = "set-up page";

/** A field that is left empty counts as absent. The schema's messages are shown to the person. */
export function readForm<Schema extends z.ZodType>(
  schema: Schema,
  body: Record<string, string>,
): z.output<Schema> {
  const filled = Object.entries(body).flatMap(([name, value]) =>
    value.trim() ? [[name, value.trim()]] : [],
  );
  const parsed = schema.safeParse(Object.fromEntries(filled));
  if (parsed.success) return parsed.data;
  throw new UsageError([...new Set(parsed.error.issues.map(({ message }) => message))].join(" "));
}

/** An address that paths can be added to. `label` names the field in the message. */
export function urlField(label: string): z.ZodType<string, string> {
  const error = `${label} must start with https:// or http://, and hold no password or query.`;
  return z
    .url({ protocol: /^https?$/, error })
    .refine((url) => !/[@?#\s]/.test(url), { error })
    .transform((url) => url.replace(/\/+$/, ""));
}
