import { z } from "zod";
import { UsageError } from "../errors.ts";
import { allowedModels } from "../models/settings.ts";
import { PROFILE_NAMES } from "../personas/profiles.ts";
import { describeProblem } from "../text/problem.ts";
import { readUserFile } from "../text/read-file.ts";
import { withAllowedModels } from "./allowed-models.ts";
import { type Environment, readSettings, setting } from "./environment.ts";
import { createLayer, type Layer, type Place } from "./layer.ts";
import { MAX_FILE_BYTES } from "./limits.ts";
import { parseConfig } from "./parse-config.ts";
import { withSafeGlobs } from "./safe-globs.ts";

/** The start of every repository's cascade. */
export interface OperatorDefaults {
  layers: Layer[];
  allowedModels: string[];
}

const settingsSchema = z.object({
  TRIBUNAL_PROFILE: setting.oneOf(PROFILE_NAMES as [string, ...string[]]).optional(),
  TRIBUNAL_CONFIG: z.string().optional(),
});

const placeOf = (variable: string): Place => ({
  origin: "operator",
  file: variable,
  folder: "",
  shared: true,
});

export async function readOperatorDefaults(environment: Environment): Promise<OperatorDefaults> {
  const { TRIBUNAL_PROFILE: profile, TRIBUNAL_CONFIG: path } = readSettings(settingsSchema, environment);
  const models = allowedModels(environment);
  const layers = [
    ...(path ? [await readOperatorFile(path, models)] : []),
    ...(profile ? [createLayer(placeOf("TRIBUNAL_PROFILE"), { values: { profile } })] : []),
  ];
  return { layers, allowedModels: models };
}

/** Any problem stops the start: on a pull request it would reach people who cannot mend it. */
async function readOperatorFile(path: string, models: string[]): Promise<Layer> {
  const bytes = await readUserFile(path, MAX_FILE_BYTES).catch((error: unknown) => {
    throw error instanceof UsageError ? new UsageError(`TRIBUNAL_CONFIG: ${error.message}`) : error;
  });
  const layer = withSafeGlobs(withAllowedModels(parseConfig(placeOf("TRIBUNAL_CONFIG"), bytes), models));
  if (layer.problems.length === 0) return layer;
  const problems = layer.problems.map((problem) => describeProblem({ ...problem, file: path }));
  throw new UsageError(["Mend the file that TRIBUNAL_CONFIG names:", ...problems].join("\n"));
}
