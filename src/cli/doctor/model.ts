import type { Environment } from "../../config/environment.ts";
import { modelForPresentKey } from "../../models/endpoint.ts";
import { probeModel } from "../../models/probe.ts";
import { readModelSettings } from "../../models/settings.ts";
import { createModelTeam } from "../../models/team.ts";
import { fail, type Outcome, ok } from "./check.ts";

/** Makes one tiny call to each model that the settings name. */
export async function checkModels(environment: Environment): Promise<Outcome[]> {
  const settings = readModelSettings(environment);
  const main = settings.TRIBUNAL_MODEL ?? modelForPresentKey(environment);
  const names = [
    ...new Set(
      [
        main,
        settings.TRIBUNAL_LEAD_MODEL,
        settings.TRIBUNAL_FALLBACK_MODEL,
        ...settings.TRIBUNAL_ROLE_MODELS.values(),
        ...settings.TRIBUNAL_ALLOWED_MODELS,
      ].flatMap((name) => name ?? []),
    ),
  ];
  // Without the fallback, so that each model answers for itself. The first call names the variable at fault.
  const team =
    createModelTeam(environment) &&
    createModelTeam({
      ...environment,
      TRIBUNAL_FALLBACK_MODEL: undefined,
      TRIBUNAL_ALLOWED_MODELS: names.join(","),
    });
  if (!team) {
    return [
      fail(
        "No model is configured. Open the set-up link in the service's log, or set a provider's key, such as ANTHROPIC_API_KEY or OPENAI_API_KEY.",
      ),
    ];
  }
  return Promise.all(
    names.map(async (name) => {
      const problem = await probeModel(team.modelFor("probe", name));
      return problem ? fail(problem) : ok(`${name} answers.`);
    }),
  );
}
