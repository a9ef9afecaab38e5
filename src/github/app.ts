import { z } from "zod";
import type { GitHubApi } from "./api.ts";
import { call, listAll } from "./calls.ts";
import { onStatus } from "./errors.ts";
import { inRepository, type RepositoryRef } from "./refs.ts";

interface Grants {
  /** Such as `{ pull_requests: "write" }`. */
  permissions: Record<string, string>;
  events: string[];
}

export interface GitHubApp extends Grants {
  id: number;
  slug: string;
  name: string;
  /** Its public page; `/installations/new` below it installs it. */
  url: string;
}

/** Its grants lag behind the App's until its owner accepts a change. */
export interface Installation extends Grants {
  id: number;
  account: string;
  suspended: boolean;
}

const grantFields = z.object({ permissions: z.record(z.string(), z.string()), events: z.array(z.string()) });
const appFields = grantFields.extend({
  id: z.number(),
  slug: z.string(),
  name: z.string(),
  html_url: z.string(),
});

function toApp({ id, slug, name, html_url, permissions, events }: z.output<typeof appFields>): GitHubApp {
  return { id, slug, name, url: html_url, permissions, events };
}

export function getApp(app: GitHubApi): Promise<GitHubApp> {
  return call(app, "GET /app", {}, appFields.transform(toApp));
}

/** Null if the App's webhook is switched off. */
export function getHookConfig(app: GitHubApi): Promise<{ url: string; hasSecret: boolean } | null> {
  const schema = z
    .object({ url: z.string().nullish(), secret: z.string().nullish() })
    .transform(({ url, secret }) => (url ? { url, hasSecret: Boolean(secret) } : null));
  return call(app, "GET /app/hook/config", {}, schema).catch(onStatus([404], null));
}

export function listInstallations(app: GitHubApi): Promise<Installation[]> {
  const schema = grantFields
    .extend({
      id: z.number(),
      // An enterprise has a slug where people and organisations have a login.
      account: z.object({ login: z.string().optional(), slug: z.string().optional() }).nullable(),
      suspended_at: z.string().nullish(),
    })
    .transform(
      ({ account, suspended_at, ...rest }): Installation => ({
        ...rest,
        account: account?.login ?? account?.slug ?? "",
        suspended: Boolean(suspended_at),
      }),
    );
  return listAll(app, "GET /app/installations", {}, schema);
}

export function findInstallationId(app: GitHubApi, ref: RepositoryRef): Promise<number | null> {
  const schema = z.object({ id: z.number() }).transform(({ id }) => id);
  return call(app, "GET /repos/{owner}/{repo}/installation", inRepository(ref), schema).catch(
    onStatus([404], null),
  );
}

/** Ends the manifest flow, through `anonymousApi`. Null if the code is wrong, used, or over an hour old. */
export function convertManifest(
  api: GitHubApi,
  code: string,
): Promise<(GitHubApp & { privateKey: string; webhookSecret: string | null }) | null> {
  const schema = appFields
    .extend({ pem: z.string(), webhook_secret: z.string().nullable() })
    .transform((raw) => ({ ...toApp(raw), privateKey: raw.pem, webhookSecret: raw.webhook_secret }));
  return call(api, "POST /app-manifests/{code}/conversions", { code }, schema).catch(onStatus([404], null));
}
