import { z } from "zod";
import { type Environment, readSettings, setting } from "../config/environment.ts";
import { UsageError } from "../errors.ts";
import { nearestName } from "../text/nearest.ts";
import { isPrefix, PROVIDERS, type Prefix, type Provider } from "./providers.ts";

/** Where a named model lives, and how it is spoken to. */
export interface Endpoint {
  /** As the operator wrote it. */
  name: string;
  /** As the provider knows it. */
  id: string;
  prefix: Prefix;
  provider: Provider;
  protocol: "chat" | "responses" | "messages";
  url: string;
  key: string | null;
  /** Azure's dated API, where the operator asks for one. */
  apiVersion: string | null;
}

const OPENAI_HOST = /(^|\.)api\.openai\.com$/;

/** `variable` is the setting that named the model, for error messages. */
export function resolveEndpoint(name: string, variable: string, environment: Environment): Endpoint {
  const { prefix, id, wantsResponses } = parseName(name, variable, environment);
  const provider: Provider = PROVIDERS[prefix];
  const base = configuredUrl(provider, environment) ?? provider.url;
  if (base === null) {
    throw new UsageError(
      `The model ${name} needs ${provider.urlVariables[0]}. Set it to the resource's URL.`,
    );
  }
  const isOpenAi = prefix === "openai" && OPENAI_HOST.test(new URL(base).hostname);
  const key = readKey(provider, environment);
  if (key === null && prefix !== "ollama" && (prefix !== "openai" || isOpenAi)) {
    throw new UsageError(`The model ${name} needs ${provider.keyVariable}. Set it, or change ${variable}.`);
  }
  const protocol = prefix === "anthropic" ? "messages" : isOpenAi || wantsResponses ? "responses" : "chat";
  const version = prefix === "azure" && protocol === "chat" ? environment.AZURE_API_VERSION : undefined;
  const apiVersion = version && /^\d{4}-/.test(version) ? version : null;
  return { name, id, prefix, provider, protocol, url: apiUrl(prefix, base, id, apiVersion), key, apiVersion };
}

/** The default model of the first provider whose key is set. */
export function modelForPresentKey(environment: Environment): string | null {
  const providers: Provider[] = Object.values(PROVIDERS);
  const present = providers.find((provider) => provider.defaultModel && environment[provider.keyVariable]);
  return present?.defaultModel ?? null;
}

function parseName(
  name: string,
  variable: string,
  environment: Environment,
): { prefix: Prefix; id: string; wantsResponses: boolean } {
  const [first = "", ...rest] = name.split("/");
  const prefix = first.toLowerCase().replace(/^ollama_chat$/, "ollama");
  if (isPrefix(prefix)) {
    const wantsResponses = (prefix === "openai" || prefix === "azure") && rest[0] === "responses";
    const id = rest.slice(wantsResponses ? 1 : 0).join("/");
    if (id) return { prefix, id, wantsResponses };
  } else if (rest.length === 0 && /^(claude-|gpt-|o\d)/.test(prefix)) {
    return {
      prefix: prefix.startsWith("claude-") ? "anthropic" : "openai",
      id: prefix,
      wantsResponses: false,
    };
  }
  const remedy = configuredUrl(PROVIDERS.openai, environment)
    ? `For your compatible server, write openai/${name}.`
    : `Write claude-…, gpt-… or PROVIDER/MODEL, with one of ${Object.keys(PROVIDERS).join(", ")}.`;
  const meant = rest.length > 0 && !isPrefix(prefix) && nearestName(prefix, Object.keys(PROVIDERS));
  const guess = meant ? ` Did you mean ${meant}/${rest.join("/")}?` : "";
  throw new UsageError(
    `The model "${name}" (${variable}) does not say both provider and model.${guess} ${remedy}`,
  );
}

function configuredUrl(provider: Provider, environment: Environment): string | null {
  const variable = provider.urlVariables.find((name) => environment[name]);
  if (!variable) return null;
  const url = setting.urlWithoutLogin(`put the key in ${provider.keyVariable}`);
  return readSettings(z.object({ [variable]: url }), environment)[variable] ?? null;
}

function readKey({ keyVariable }: Provider, environment: Environment): string | null {
  const key = environment[keyVariable]?.trim();
  if (key && /[^\x21-\x7e]/.test(key)) {
    throw new UsageError(`${keyVariable} holds a space or a character that no key has. Copy the key again.`);
  }
  return key || null;
}

/** Operators give these addresses both with and without the API's own path. */
function apiUrl(prefix: Prefix, base: string, id: string, apiVersion: string | null): string {
  if (prefix === "anthropic") return base.replace(/\/v1(\/messages)?$/, "");
  if (prefix === "ollama") return `${base.replace(/\/v1$/, "")}/v1`;
  if (prefix !== "azure") return base;
  const root = base.replace(/\/openai(\/v1)?$/, "");
  return apiVersion ? `${root}/openai/deployments/${encodeURIComponent(id)}` : `${root}/openai/v1`;
}
