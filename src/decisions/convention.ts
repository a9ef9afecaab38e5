import { z } from "zod";
import { expandBraces, MAX_GLOB_ALTERNATIVES } from "../text/glob.ts";
import { oneLine } from "../text/phrases.ts";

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

/** Reads `[in PATH:] TEXT`. A path with spaces goes in backticks or quotes, so "in most cases: …" stays text. */
export function parseConvention(argument: string): Pick<SavedConvention, "path" | "text"> {
  const whole = oneLine(argument);
  const [scope = "", ...forms] =
    /^in (?:`([^`]+)` ?:|["“]([^"”]+)["”] ?:|([^\s:]+) ?:(?![:/]))/i.exec(whole) ?? [];
  const path = forms.find(Boolean)?.trim().replaceAll("\\", "/") ?? "";
  return { path: /^\.?\/?$/.test(path) ? null : path, text: whole.slice(scope.length).trim() };
}

/** Says what is wrong, and what to do about it. */
export function objectionTo({ path, text }: Pick<SavedConvention, "path" | "text">): string | null {
  if (text === "") return "Write the convention on the same line as the command.";
  if (text.length > MAX_CONVENTION_LENGTH)
    return `A convention has at most ${MAX_CONVENTION_LENGTH} characters. Shorten it, or make it a rule.`;
  if (path === null) return null;
  if (path.length > MAX_CONVENTION_PATH_LENGTH || expandBraces(path) === null)
    return `A path has at most ${MAX_CONVENTION_PATH_LENGTH} characters and ${MAX_GLOB_ALTERNATIVES} alternatives. Name a folder.`;
  return path.split("/").includes("..") ? "Write the path from the repository's root, without `..`." : null;
}
