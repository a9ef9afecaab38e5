import { setTimeout as sleep } from "node:timers/promises";
import { App } from "@octokit/app";
import type { Environment } from "../config/environment.ts";
import { UsageError } from "../errors.ts";
import { type Credential, createApi, type GitHubApi, type Transport } from "./api.ts";
import { findInstallationId, getApp } from "./app.ts";
import { type Author, botNamed, isSameAuthor } from "./authors.ts";
import type { GitHubHost } from "./host.ts";
import { tokenOwner } from "./identity.ts";
import { installationCredential } from "./installation-tokens.ts";
import { fullName, type RepositoryRef } from "./refs.ts";
import { readGitHubHost, readGitHubSettings } from "./settings.ts";
import { octokitFor } from "./transport.ts";

const REQUEST_TIMEOUT_MS = 30_000;

export interface GitHubConnection {
  host: GitHubHost;
  /** Acts as the App itself, for the functions of app.ts and deliveries.ts. Null with only a token. */
  app: GitHubApi | null;
  /** The App's installation on a repository, looked up unless a webhook named it; failing that, the token. */
  clientFor(repository: RepositoryRef, installationId?: number | null): Promise<GitHubClient>;
}

export interface GitHubClient extends GitHubApi {
  /** The name that our posts carry. */
  self: Author;
  isUs(author: Pick<Author, "login">): boolean;
  /** The password of user `x-access-token` for git over HTTPS. Ask again for each fetch. */
  gitToken(): Promise<string>;
}

interface Timing {
  timeoutMs?: number;
  wait?: Transport["wait"];
}

/** Null when neither an App nor a token is configured. Checks the settings, and makes no request yet. */
export function connectGitHub(environment: Environment, timing: Timing = {}): GitHubConnection | null {
  const { host, app: appSettings, token } = readGitHubSettings(environment);
  if (!appSettings && !token) return null;
  const transport = createTransport(host, timing);
  const app = appSettings && appApi(transport, appSettings, timing);
  const installed = app && installationClients(transport, app);
  const withToken = token ? once(() => tokenClient(transport, token)) : null;

  const clientFor: GitHubConnection["clientFor"] = async (repository, installationId) => {
    const id = app && (installationId ?? (await findInstallationId(app, repository)));
    if (installed && id) return installed(id);
    if (withToken) return withToken();
    throw new UsageError(
      `The GitHub App is not installed on ${fullName(repository)}. Install it there, or set GITHUB_TOKEN.`,
    );
  };
  return { host, app, clientFor };
}

/** For the one call that comes before any credentials exist: turning a manifest into an App. */
export function anonymousApi(environment: Environment): GitHubApi {
  const transport = createTransport(readGitHubHost(environment), {});
  return createApi(transport, { token: async () => null, remedy: "Check GITHUB_API_URL." });
}

function createTransport(
  host: GitHubHost,
  { timeoutMs = REQUEST_TIMEOUT_MS, wait = sleep }: Timing,
): Transport {
  return { host, octokit: new (octokitFor(host, timeoutMs))(), wait };
}

function appApi(
  transport: Transport,
  { id, privateKey }: { id: number; privateKey: string },
  { timeoutMs = REQUEST_TIMEOUT_MS }: Timing,
): GitHubApi {
  const { octokit } = new App({ appId: id, privateKey, Octokit: octokitFor(transport.host, timeoutMs) });
  const remedy =
    "Check that GITHUB_APP_ID and the private key belong to the same App, and that the key was not deleted.";
  return createApi({ ...transport, octokit }, { token: async () => null, remedy });
}

function installationClients(transport: Transport, app: GitHubApi): (id: number) => Promise<GitHubClient> {
  const bot = once(async () => botNamed((await getApp(app)).slug));
  const credentials = new Map<number, Credential & { token(): Promise<string> }>();
  return async (id) => {
    const credential = credentials.get(id) ?? installationCredential(app, id);
    credentials.set(id, credential);
    return asClient(createApi(transport, credential), await bot(), credential.token);
  };
}

async function tokenClient(transport: Transport, value: string): Promise<GitHubClient> {
  const token = async (): Promise<string> => value;
  const api = createApi(transport, { token, remedy: "GITHUB_TOKEN is wrong or has expired. Set a new one." });
  return asClient(api, await tokenOwner(api), token);
}

function asClient(api: GitHubApi, self: Author, gitToken: () => Promise<string>): GitHubClient {
  return { ...api, self, isUs: (author) => isSameAuthor(self, author), gitToken };
}

/** Keeps the first success; a failure is tried again on the next call. */
function once<Value>(load: () => Promise<Value>): () => Promise<Value> {
  let kept: Promise<Value> | null = null;
  return () => {
    kept ??= load().catch((error: unknown) => {
      kept = null;
      throw error;
    });
    return kept;
  };
}
