import { z } from "zod";
import type { Environment } from "../../config/environment.ts";
import { UsageError } from "../../errors.ts";
import { applyStored, givenUrl, type StoredModel, storeSetting } from "../../jobs/stored-settings.ts";
import { probeModel } from "../../models/probe.ts";
import { isPrefix, PROVIDERS, type Prefix, type Provider } from "../../models/providers.ts";
import { createModelTeam } from "../../models/team.ts";
import { recordAudit } from "../../store/audit.ts";
import { ACTOR, readForm, type Setup, urlField } from "./setup.ts";

const formSchema = z.object({
  provider: z.custom<Prefix>((word) => typeof word === "string" && isPrefix(word), "Choose a provider."),
  model: z
    .string()
    .regex(/^\S{1,200}$/, "A model's name is one word of at most 200 characters.")
    .optional(),
  key: z.string().optional(),
  address: urlField("The server's address").optional(),
});

/** Tries the model, and stores it only if it answers. */
export async function chooseModel(setup: Setup, body: Record<string, string>): Promise<void> {
  const { db, given, logging } = setup;
  if ((await setup.runtime()).models) throw new UsageError("A model is already set.");
  const form = readForm(formSchema, body);
  if (form.key) logging.addSecret(form.key);
  const model: StoredModel = {
    name: qualifiedName(form.provider, form.model),
    provider: form.provider,
    url: form.address ?? givenUrl(PROVIDERS[form.provider], given),
    key: form.key ?? null,
  };
  const { environment, notes } = applyStored(given, { model });
  if (notes.length > 0) {
    throw new UsageError(
      "The environment already gives this provider a key or another address. Remove that variable and restart, or leave the address empty.",
    );
  }
  const problem = await problemWith(environment);
  if (problem) throw new UsageError(inTermsOfTheForm(problem, PROVIDERS[form.provider]));
  await storeSetting(db, "model", model);
  await recordAudit(db, { actor: ACTOR, action: "model.chosen", repository: null, detail: model.name });
}

async function problemWith(environment: Environment): Promise<string | null> {
  try {
    const team = createModelTeam(environment);
    return team ? await probeModel(team.modelFor("probe")) : "No model is named.";
  } catch (error) {
    if (error instanceof UsageError) return error.message;
    throw error;
  }
}

/** The models' advice names variables, where this person has fields. */
function inTermsOfTheForm(advice: string, { keyVariable, urlVariables }: Provider): string {
  return advice
    .replaceAll(keyVariable, "“API key”")
    .replace(new RegExp(urlVariables.join("|"), "g"), "“Server address”")
    .replace(/TRIBUNAL_MODEL\b/g, "“Model”");
}

function qualifiedName(prefix: Prefix, name: string | undefined): string {
  const { defaultModel }: Provider = PROVIDERS[prefix];
  if (name) return name.toLowerCase().startsWith(`${prefix}/`) ? name : `${prefix}/${name}`;
  if (defaultModel) return defaultModel;
  throw new UsageError("This provider has no default model. Enter the model's name.");
}
