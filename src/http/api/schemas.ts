import { z } from "zod";
import type { Page } from "../../store/queries/page.ts";

export const MAX_PAGE_SIZE = 100;
const MAX_FILTER_LENGTH = 1000;

/** Who the audit trail says made a change with ADMIN_TOKEN. */
export const API_ACTOR = "API";

const wholeNumber = (max: number): z.ZodCoercedNumber => {
  const error = `must be a whole number from 1 to ${max}`;
  return z.coerce.number({ error }).int({ error }).min(1, { error }).max(max, { error });
};

/** What requests are made of. Each message follows the parameter's name. */
export const parameter = {
  id: wholeNumber(Number.MAX_SAFE_INTEGER),
  pullNumber: wholeNumber(2 ** 31 - 1),
  text: z
    .string({ error: "must be given once" })
    .min(1, "must not be empty")
    .max(MAX_FILTER_LENGTH, `must have at most ${MAX_FILTER_LENGTH} characters`),
  repository: z
    .string({ error: "must be given once, as OWNER/REPO" })
    .trim()
    .regex(/^[\w-]{1,100}\/[\w.-]{1,100}$/, "must be OWNER/REPO, such as acme/shop")
    .toLowerCase(),
  sha: z
    .string({ error: "must be given once, as the commit's full SHA" })
    .trim()
    .regex(/^([\da-fA-F]{40}|[\da-fA-F]{64})$/, "must be the commit's full SHA")
    .toLowerCase(),
  oneOf: <const Value extends string>(values: readonly [Value, ...Value[]]) =>
    z.enum(values, { error: `must be one of ${values.join(", ")}` }),
};

/** A mistyped filter is refused, since ignoring it would answer another question than the one asked. */
export function only<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === "unrecognized_keys"
        ? `${issue.keys.join(", ")} is not a parameter here. This route takes ${Object.keys(shape).join(", ") || "none"}`
        : undefined,
  });
}

export const paging = {
  limit: wholeNumber(MAX_PAGE_SIZE).default(50),
  cursor: parameter.id.optional().describe("The nextCursor of the page before."),
};

export const time = z.iso.datetime();
export const refusal = z.object({ error: z.string() }).describe("A refusal, with its cause.");

export function pageOf<Item>(item: z.ZodType<Item, Item>): z.ZodType<Page<Item>, Page<Item>> {
  return z
    .object({ items: z.array(item), nextCursor: z.number().int().nullable() })
    .describe("A page, newest first. nextCursor is null on the last.");
}

export function isoTime(epochMs: number): string;
export function isoTime(epochMs: number | null): string | null;
export function isoTime(epochMs: number | null): string | null {
  return epochMs === null ? null : new Date(epochMs).toISOString();
}
