import pLimit from "p-limit";
import type { Environment } from "../config/environment.ts";
import { UsageError } from "../errors.ts";
import { Connection } from "./connection.ts";
import { contextSizes } from "./context.ts";
import { converse } from "./conversation.ts";
import { modelForPresentKey, resolveEndpoint } from "./endpoint.ts";
import { withFallback } from "./fallback.ts";
import type { Model, ModelTeam } from "./model.ts";
import { MAIN_MODEL, type ModelSettings, readModelSettings } from "./settings.ts";

/** Null when no model is named and no key is set. Every named model is checked now, not in the middle of a review. */
export function createModelTeam(environment: Environment, { preload = false } = {}): ModelTeam | null {
  const settings = readModelSettings(environment);
  const mainName = settings.TRIBUNAL_MODEL ?? modelForPresentKey(environment);
  if (mainName === null) {
    if (!settings.TRIBUNAL_LEAD_MODEL && settings.TRIBUNAL_ROLE_MODELS.size === 0) return null;
    throw new UsageError("A model is named for a role, but there is no main model. Set TRIBUNAL_MODEL.");
  }
  const modelNamed = modelRegistry(environment, settings, { mainName, preload });
  const main = modelNamed(mainName, "TRIBUNAL_MODEL");
  const byRole = new Map<string, Model>();
  for (const [role, name] of settings.TRIBUNAL_ROLE_MODELS)
    byRole.set(role, modelNamed(name, "TRIBUNAL_ROLE_MODELS"));
  if (settings.TRIBUNAL_LEAD_MODEL)
    byRole.set("lead", modelNamed(settings.TRIBUNAL_LEAD_MODEL, "TRIBUNAL_LEAD_MODEL"));
  const allowed = new Map(
    settings.TRIBUNAL_ALLOWED_MODELS.map((name) => [name, modelNamed(name, "TRIBUNAL_ALLOWED_MODELS")]),
  );
  const fallbackName = settings.TRIBUNAL_FALLBACK_MODEL;
  const fallback = fallbackName ? modelNamed(fallbackName, "TRIBUNAL_FALLBACK_MODEL") : null;

  return {
    modelFor(role, requested) {
      const model = allowed.get(requested ?? "") ?? byRole.get(role.toLowerCase()) ?? main;
      return fallback && fallback !== model ? withFallback(model, fallback) : model;
    },
  };
}

/** One model for each name, so that all roles share its cache warm-up and what its server has refused. */
function modelRegistry(
  environment: Environment,
  settings: ModelSettings,
  { mainName, preload }: { mainName: string; preload: boolean },
): (name: string, variable: string) => Model {
  const limit = pLimit(settings.TRIBUNAL_MODEL_CONCURRENCY);
  const models = new Map<string, Model>();
  return (name, variable) => {
    const known = models.get(name);
    if (known) return known;
    const given = <Value>(values: Map<string, Value>): Value | undefined =>
      values.get(name.toLowerCase()) ?? (name === mainName ? values.get(MAIN_MODEL) : undefined);
    const endpoint = resolveEndpoint(name, variable, environment);
    const connection = new Connection({
      endpoint,
      sizes: contextSizes(endpoint, given(settings.TRIBUNAL_CONTEXT_TOKENS), environment),
      price: given(settings.TRIBUNAL_MODEL_PRICES),
      timeoutSeconds: settings.TRIBUNAL_MODEL_TIMEOUT_SECONDS,
      limit,
    });
    if (preload) connection.preload();
    const model: Model = {
      name,
      promptTokens: connection.sizes.prompt,
      ask: (request) => converse(connection, request),
    };
    models.set(name, model);
    return model;
  };
}
