import { resolve } from "node:path";
import { z } from "zod";
import { type Environment, readSettings, setting } from "../../config/environment.ts";
import { UsageError } from "../../errors.ts";
import { PROVIDERS } from "../../models/providers.ts";
import { createModelTeam } from "../../models/team.ts";

const fromRunner = z.string({ error: "is not set. This command is for the steps of action.yml" });

const settingsSchema = z.object({
  GITHUB_EVENT_NAME: fromRunner,
  GITHUB_EVENT_PATH: fromRunner,
  GITHUB_WORKSPACE: z.string().default("."),
  GITHUB_OUTPUT: z.string().optional(),
  GITHUB_STEP_SUMMARY: z.string().optional(),
  INPUT_PROFILE: z.string().optional(),
  INPUT_SARIF: z.string().default(""),
  INPUT_FAIL_ON_VERDICT: setting.flag().default(true),
});

const KEYS = Object.values(PROVIDERS).map(({ keyVariable }) => keyVariable);
/** A workflow's variables of these names belong to the project that it builds. */
const FOREIGN = ["DATABASE_URL", "GITHUB_APP_ID", "GITHUB_PRIVATE_KEY", "GITHUB_PRIVATE_KEY_PATH"];
const NAMES_MODELS = /^TRIBUNAL_(\w+_)?MODELS?$/;

export interface ActionSettings {
  environment: Environment;
  /** Why the named model is not used, if it is not. */
  modelNote: string | null;
  eventName: string;
  eventPath: string;
  outputPath: string | undefined;
  summaryPath: string | undefined;
  profile: string | undefined;
  sarifFiles: string[];
  failOnVerdict: boolean;
}

/** The action's inputs win over the workflow's variables. */
export function readActionSettings(variables: Environment, dataDir: string): ActionSettings {
  const settings = readSettings(settingsSchema, variables);
  const environment = {
    ...without(variables, (name) => FOREIGN.includes(name)),
    ...Object.fromEntries(
      [...KEYS, "GITHUB_TOKEN"].map((name) => [name, variables[`INPUT_${name}`] ?? variables[name]]),
    ),
    TRIBUNAL_MODEL: variables.INPUT_MODEL ?? variables.TRIBUNAL_MODEL,
    TRIBUNAL_LEAD_MODEL: variables.INPUT_LEAD_MODEL ?? variables.TRIBUNAL_LEAD_MODEL,
    DATA_DIR: dataDir,
  };
  const modelNote = whyNoModel(environment);
  return {
    environment: without(environment, (name) => modelNote !== null && NAMES_MODELS.test(name)),
    modelNote,
    eventName: settings.GITHUB_EVENT_NAME,
    eventPath: settings.GITHUB_EVENT_PATH,
    outputPath: settings.GITHUB_OUTPUT,
    summaryPath: settings.GITHUB_STEP_SUMMARY,
    profile: settings.INPUT_PROFILE,
    sarifFiles: settings.INPUT_SARIF.split("\n")
      .filter((line) => line.trim())
      .map((line) => resolve(settings.GITHUB_WORKSPACE, line.trim())),
    failOnVerdict: settings.INPUT_FAIL_ON_VERDICT,
  };
}

// A fork's workflow names its model as ever, but gets no secrets. The checks that need no model can still run.
function whyNoModel(environment: Environment): string | null {
  if (KEYS.some((name) => environment[name])) return null;
  try {
    createModelTeam(environment);
    return null;
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    return `${error.message} GitHub gives no secrets to a workflow that a fork started.`;
  }
}

function without(variables: Environment, isUnwanted: (name: string) => boolean): Environment {
  return Object.fromEntries(Object.entries(variables).filter(([name, value]) => value && !isUnwanted(name)));
}
