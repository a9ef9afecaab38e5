import type { GitHubApp } from "./app.ts";
import type { GitHubHost } from "./host.ts";

/** The API of the GitHub that people browse at `url`. */
export function apiUrlOf(url: string): string {
  const { origin, hostname } = new URL(url);
  const cloud = /^(?:www\.|api\.)?(github\.com|[^.]+\.ghe\.com)$/.exec(hostname)?.[1];
  return cloud ? `https://api.${cloud}` : `${origin}/api/v3`;
}

/** Where a browser posts a manifest. With no organisation, the App belongs to the person who is signed in. */
export function newAppUrl({ webUrl }: GitHubHost, organisation: string): string {
  const owner = organisation ? `/organizations/${encodeURIComponent(organisation)}` : "";
  return `${webUrl}${owner}/settings/apps/new`;
}

export function installUrl(app: GitHubApp): string {
  return `${app.url}/installations/new`;
}

/** Whether an address means "this machine", which GitHub refuses for a webhook. */
export function isLocalUrl(url: string): boolean {
  return /(^|\.)localhost$|^127\.[\d.]+$|^0\.0\.0\.0$|^\[::1?\]$/.test(URL.parse(url)?.hostname ?? "");
}
