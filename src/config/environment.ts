import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { parseEnv } from "node:util";
import { z } from "zod";
import { UsageError } from "../errors.ts";
import { isTracked } from "../repository/tracked.ts";
import { decodeText } from "../text/decode.ts";
import { readUserFile } from "../text/read-file.ts";

/** The operator's variables. Each feature reads its own through a schema; nothing else reads `process.env`. */
export type Environment = Readonly<Record<string, string | undefined>>;

const MAX_DOTENV_BYTES = 2 ** 20;

/** The process's variables over those of `.env` in `directory`. An empty value counts as unset. */
export async function loadEnvironment(
  directory: string,
  warn: (message: string) => void,
): Promise<Environment> {
  return { ...withoutBlanks(await readDotenv(directory, warn)), ...withoutBlanks(process.env) };
}

/** The variables of a loaded environment that `.env` supplied. */
export function namesFromDotenv(environment: Environment): string[] {
  return Object.keys(environment).filter((name) => !process.env[name]?.trim());
}

async function readDotenv(directory: string, warn: (message: string) => void): Promise<Environment> {
  const path = join(directory, ".env");
  // A folder of that name is usually a Python virtual environment.
  if (!existsSync(path) || statSync(path).isDirectory()) return {};
  // A committed one could point the user's keys at another host.
  if (isTracked(path)) {
    warn("Ignoring .env because git tracks it. Untrack it, or set the variables in the environment.");
    return {};
  }
  const variables = parseEnv(decodeText(await readUserFile(path, MAX_DOTENV_BYTES)));
  return Object.fromEntries(
    Object.entries(variables).map(([name, value]) => [name.trim().toUpperCase(), value]),
  );
}

function withoutBlanks(variables: Environment): Environment {
  return Object.fromEntries(
    Object.entries(variables).flatMap(([name, value]) => (value?.trim() ? [[name, value.trim()]] : [])),
  );
}

/** Reads settings through a schema keyed by variable name. The error names variables, never their values. */
export function readSettings<Schema extends z.ZodType>(
  schema: Schema,
  environment: Environment,
): z.output<Schema> {
  const parsed = schema.safeParse(environment);
  if (parsed.success) return parsed.data;
  throw new UsageError(
    parsed.error.issues.map((issue) => `${issue.path.join(".")} ${issue.message}.`).join("\n"),
  );
}

/** Building blocks for settings schemas, with messages that follow a variable's name. */
export const setting = {
  flag: () => z.stringbool({ error: "must be true or false" }),
  wholeNumber: (min: number, max = Number.MAX_SAFE_INTEGER) => {
    const range = max === Number.MAX_SAFE_INTEGER ? `of at least ${min}` : `from ${min} to ${max}`;
    const error = `must be a whole number ${range}`;
    return z.coerce.number({ error }).int({ error }).min(min, { error }).max(max, { error });
  },
  dollars: () => {
    const error = "must be an amount in US dollars, such as 2.50";
    return z.coerce.number({ error }).positive({ error });
  },
  url: () =>
    z
      .url({ protocol: /^https?$/, error: "must be a URL that starts with http:// or https://" })
      .transform((url) => url.replace(/\/+$/, "")),
  /** For an address that is fetched, since `fetch` refuses one with a login in an error that quotes it. */
  urlWithoutLogin: (remedy?: string): z.ZodType<string, string> =>
    setting.url().refine((url) => !/^\w+:\/\/[^/]*@/.test(url), {
      error: `must not hold a user name or password${remedy ? `: ${remedy}` : ""}`,
    }),
  list: () => z.string().transform((text) => text.split(/[\s,]+/).filter(Boolean)),
  oneOf: <const Value extends string>(values: readonly [Value, ...Value[]]) =>
    z
      .string()
      .toLowerCase()
      .pipe(z.enum(values, { error: `must be one of ${values.join(", ")}` })),
};
