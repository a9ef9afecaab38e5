import { z } from "zod";
import { findingSchema } from "../findings/finding.ts";

export const DECISION_TYPES = ["accepted", "false_positive", "wontfix"] as const;
export type DecisionType = (typeof DECISION_TYPES)[number];

export const decisionSchema = z.object({
  id: z.number().int(),
  /** `owner/name`, in lower case. */
  repository: z.string(),
  type: z.enum(DECISION_TYPES),
  /** The finding as it was posted; its `quote` is the flagged code. */
  finding: findingSchema,
  /** Where the flagged file is today, followed through merged renames. */
  path: z.string(),
  reason: z.string(),
  decidedBy: z.string(),
  decidedAt: z.iso.datetime(),
  expiresAt: z.iso.datetime().nullable(),
  pullNumber: z.number().int(),
  url: z.string(),
  /** True once the flagged code was seen to be gone, so that its return is a regression. */
  codeChanged: z.boolean(),
});
export type Decision = z.infer<typeof decisionSchema>;

export function hasExpired({ expiresAt }: Pick<Decision, "expiresAt">, now: Date): boolean {
  return expiresAt !== null && Date.parse(expiresAt) <= now.getTime();
}

/** A convention that the team asked Tribunal to remember. */
export interface Convention {
  id: number;
  text: string;
  /** A folder, file or glob; null for the whole repository. */
  path: string | null;
}
