import type { z } from "zod";
import type { Tool } from "../models/model.ts";
import { RepositoryError } from "./snapshot.ts";

/** A tool whose strict parameters are read leniently: a missing one is null, and "12" is 12. */
export function defineTool<Parameters extends z.ZodObject>(
  name: string,
  description: string,
  parameters: Parameters,
  run: (input: z.output<Parameters>) => Promise<string>,
): Tool {
  return { name, description, parameters, run: async (input) => run(readArguments(parameters, input)) };
}

function readArguments<Parameters extends z.ZodObject>(
  parameters: Parameters,
  input: unknown,
): z.output<Parameters> {
  const given = new Map(Object.entries(input ?? {}).map(([key, value]) => [looseName(key), value]));
  const entries = Object.entries<z.ZodType>(parameters.shape).map(([key, schema]) => {
    const value = given.get(looseName(key)) ?? null;
    const fitting = readings(value).find((reading) => schema.safeParse(reading).success);
    return [key, fitting === undefined ? value : fitting];
  });
  const parsed = parameters.safeParse(Object.fromEntries(entries));
  if (parsed.success) return parsed.data;
  throw new RepositoryError(
    parsed.error.issues.map((issue) => `${issue.path.join(".")}: ${issue.message}`).join("\n"),
  );
}

function looseName(key: string): string {
  return key.toLowerCase().replaceAll("_", "");
}

function readings(value: unknown): unknown[] {
  if (typeof value === "number") return [value, String(value)];
  if (typeof value !== "string") return [value];
  const plain = value.trim().toLowerCase();
  return plain === "" || plain === "null" ? [null, value] : [value, plain, Number(plain)];
}
