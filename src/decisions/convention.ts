import { z } from "zod";

export const MAX_CONVENTIONS = 100;
export const MAX_CONVENTION_LENGTH = 500;
export const MAX_CONVENTION_PATH_LENGTH = 200;

export const savedConventionSchema = z.object({
  id: z.int32().positive(),
  /** `owner/name`, in lower case. */
  repository: z.string(),
  /** A folder, file or glob; null for the whole repository. */
  path: z.string().min(1).max(MAX_CONVENTION_PATH_LENGTH).nullable(),
  text: z.string().min(1).max(MAX_CONVENTION_LENGTH),
  createdBy: z.string(),
  url: z.string(),
  /** Epoch milliseconds. */
  createdAt: z.int().min(0).max(8.64e15),
});
export type SavedConvention = z.infer<typeof savedConventionSchema>;

/** How people know a convention. The letter keeps it apart from the decision of the same number. */
export function conventionName(id: number): string {
  return `c${id}`;
}

export function parseConventionName(text: string): number | null {
  const digits = /^[`#]?c(\d{1,9})`?[.!]?$/i.exec(text.trim())?.[1];
  return digits === undefined ? null : Number(digits);
}
