import { z } from "zod";
import type { Environment } from "../config/environment.ts";
import { UsageError } from "../errors.ts";
import { readGitHubHost } from "../github/settings.ts";
import { modelForPresentKey } from "../models/endpoint.ts";
import { isPrefix, PROVIDERS, type Prefix, type Provider } from "../models/providers.ts";
import { putValue, readValues } from "../store/instance-values.ts";
import type { Database } from "../store/schema.ts";

const appSchema = z.object({
  apiUrl: z.string(),
  id: z.number(),
  privateKey: z.string(),
  webhookSecret: z.string(),
  publicUrl: z.string(),
});
const modelSchema = z.object({
  name: z.string(),
  provider: z.custom<Prefix>((word) => typeof word === "string" && isPrefix(word)),
  /** Null for the provider's own address. */
  url: z.string().nullable(),
  key: z.string().nullable(),
});
export type StoredApp = z.output<typeof appSchema>;
export type StoredModel = z.output<typeof modelSchema>;

/** What the set-up page has stored. Each credential is kept in one piece with the address that it is for. */
export interface StoredSettings {
  app?: StoredApp;
  model?: StoredModel;
}

interface Contribution {
  variables: Environment;
  /** Why the stored value gave way to the environment, if it did. */
  note?: string;
}

const GITHUB_CREDENTIALS = ["GITHUB_APP_ID", "GITHUB_PRIVATE_KEY", "GITHUB_PRIVATE_KEY_PATH", "GITHUB_TOKEN"];

export async function readStoredSettings(db: Database): Promise<StoredSettings> {
  const rows = await readValues(db, ["setup.app", "setup.model"]);
  function read<Value>(name: string, schema: z.ZodType<Value>): Value | undefined {
    const text = rows.get(name);
    try {
      return text === undefined ? undefined : schema.parse(JSON.parse(text));
    } catch {
      // A parser's own message would quote the secret.
      throw new UsageError(`The row ${name} of instance_values is damaged. Delete it and run set-up again.`);
    }
  }
  return { app: read("setup.app", appSchema), model: read("setup.model", modelSchema) };
}

export function storeSetting<Name extends keyof StoredSettings>(
  db: Database,
  name: Name,
  value: NonNullable<StoredSettings[Name]>,
): Promise<void> {
  return putValue(db, `setup.${name}`, JSON.stringify(value));
}

export function secretsOf({ app, model }: StoredSettings): string[] {
  return [app?.privateKey, app?.webhookSecret, model?.key].flatMap((secret) => secret ?? []);
}

/** The operator's variables over the stored ones, with a note for each stored credential that is set aside. */
export function applyStored(
  given: Environment,
  { app, model }: StoredSettings,
): { environment: Environment; notes: string[] } {
  const parts = [...(app ? [fromApp(app, given)] : []), ...(model ? [fromModel(model, given)] : [])];
  const entries = [...parts.map(({ variables }) => variables), given].flatMap(
    Object.entries<string | undefined>,
  );
  return {
    environment: Object.fromEntries(entries.filter(([, value]) => value !== undefined)),
    notes: parts.flatMap(({ note }) => note ?? []),
  };
}

function fromApp(app: StoredApp, given: Environment): Contribution {
  const address = { PUBLIC_URL: app.publicUrl };
  const setAside = (variable: string): Contribution => ({
    variables: address,
    note: `The App from set-up is not used, because ${variable} is set.`,
  });
  if (given.GITHUB_API_URL && readGitHubHost(given).apiUrl !== app.apiUrl) return setAside("GITHUB_API_URL");
  const hook = { ...address, GITHUB_API_URL: app.apiUrl, WEBHOOK_SECRET: app.webhookSecret };
  // The same App with a new key keeps its webhook.
  if (given.GITHUB_APP_ID === String(app.id)) return { variables: hook };
  const credential = GITHUB_CREDENTIALS.find((variable) => given[variable]);
  if (credential) return setAside(credential);
  return { variables: { ...hook, GITHUB_APP_ID: String(app.id), GITHUB_PRIVATE_KEY: app.privateKey } };
}

function fromModel(model: StoredModel, given: Environment): Contribution {
  const provider: Provider = PROVIDERS[model.provider];
  const { keyVariable, urlVariables } = provider;
  const variable = [...urlVariables, keyVariable].find((name) => given[name]);
  // Neither key may travel to the other's address.
  if (variable && (givenUrl(provider, given) ?? provider.url) !== (model.url ?? provider.url)) {
    return {
      variables: {},
      note: `The model from set-up is not used, because ${variable} is set and stands for another address.`,
    };
  }
  const access = {
    [keyVariable]: model.key ?? undefined,
    ...Object.fromEntries(urlVariables.map((name) => [name, model.url ?? undefined])),
  };
  const implied = given.TRIBUNAL_MODEL || given[keyVariable] ? null : modelForPresentKey(given);
  if (!implied) return { variables: { ...access, TRIBUNAL_MODEL: model.name } };
  return {
    variables: { ...access, TRIBUNAL_MODEL: implied },
    note: `${implied} is used, because its provider's key is set. To keep the model from set-up, set TRIBUNAL_MODEL=${model.name}.`,
  };
}

/** The address that the environment gives a provider, if any. */
export function givenUrl({ urlVariables }: Provider, given: Environment): string | null {
  return (
    urlVariables
      .map((name) => given[name])
      .find(Boolean)
      ?.replace(/\/+$/, "") ?? null
  );
}
