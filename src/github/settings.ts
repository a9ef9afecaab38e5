import { z } from "zod";
import { type Environment, readSettings, setting } from "../config/environment.ts";
import { UsageError } from "../errors.ts";
import { type GitHubHost, hostOf } from "./host.ts";
import { readPrivateKey } from "./private-key.ts";

export interface GitHubSettings {
  host: GitHubHost;
  app: { id: number; privateKey: string } | null;
  token: string | null;
}

const hostSchema = z.object({
  GITHUB_API_URL: setting
    .url()
    .refine((url) => !/^https?:\/\/((www\.)?github\.com|(?!api\.)[^/]+\.ghe\.com)(\/|$)/i.test(url), {
      error: "must be the API's address, such as https://api.github.com or https://api.SUBDOMAIN.ghe.com",
    })
    .refine((url) => !/[@?#]/.test(url), { error: "must not hold a user name, a password or a query" })
    .default("https://api.github.com"),
});

const credentialsSchema = z.object({
  GITHUB_APP_ID: z
    .string()
    .trim()
    .regex(/^[1-9]\d{0,14}$/, { error: 'must be the number shown as "App ID" on the App\'s settings page' })
    .transform(Number)
    .optional(),
  GITHUB_PRIVATE_KEY: z.string().optional(),
  GITHUB_PRIVATE_KEY_PATH: z.string().optional(),
  GITHUB_TOKEN: z
    .string()
    .trim()
    .regex(/^[\x21-\x7e]+$/, { error: "must be the token alone, without spaces or line breaks" })
    .optional(),
});

export function readGitHubHost(environment: Environment): GitHubHost {
  return hostOf(readSettings(hostSchema, environment).GITHUB_API_URL);
}

export function readGitHubSettings(environment: Environment): GitHubSettings {
  const credentials = readSettings(credentialsSchema, environment);
  return {
    host: readGitHubHost(environment),
    app: readApp(credentials),
    token: credentials.GITHUB_TOKEN ?? null,
  };
}

function readApp(credentials: z.output<typeof credentialsSchema>): GitHubSettings["app"] {
  const id = credentials.GITHUB_APP_ID;
  const variable = credentials.GITHUB_PRIVATE_KEY ? "GITHUB_PRIVATE_KEY" : "GITHUB_PRIVATE_KEY_PATH";
  const key = credentials[variable];
  if (id && key) return { id, privateKey: readPrivateKey(variable, key) };
  if (id)
    throw new UsageError(
      "GITHUB_APP_ID is set without the App's key. Set GITHUB_PRIVATE_KEY or GITHUB_PRIVATE_KEY_PATH.",
    );
  if (key) throw new UsageError(`${variable} is set without the App's id. Set GITHUB_APP_ID.`);
  return null;
}
