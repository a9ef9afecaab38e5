import { z } from "zod";
import { Refusal } from "./failure.tsx";

export const MAX_FILTER_LENGTH = 200;

export const rowId = z.coerce.number().int().positive();
export const filterText = z.string().trim().max(MAX_FILTER_LENGTH).optional();
export const repositoryFilter = z.string().trim().toLowerCase().max(MAX_FILTER_LENGTH).optional();

/** Where to go after a form: a path on this site, or else the overview. Browsers read `/\host` as another site. */
export const localPath = z
  .string()
  .regex(/^\/(?![/\\])[!-~]*$/)
  .catch("/");

/** Reads a query, a form or a route's parameters. An empty field, which a browser sends for "any", is absent. */
export function readInput<Shape extends z.ZodRawShape>(
  shape: Shape,
  input: unknown,
): z.output<z.ZodObject<Shape>> {
  const filled = Object.entries(input ?? {}).filter(([, value]) => value !== "");
  const parsed = z.object(shape).safeParse(Object.fromEntries(filled));
  if (parsed.success) return parsed.data;
  const problems = parsed.error.issues.map(({ path, message }) => `"${path.join(".")}": ${message}.`);
  throw new Refusal(400, `Check the address or the form. ${problems.join(" ")}`);
}
