import { Octokit } from "@octokit/core";
import { VERSION } from "../version.ts";
import type { GitHubHost } from "./host.ts";

/** Octokit for one host, with a time-out on every request. */
export function octokitFor(host: GitHubHost, timeoutMs: number): typeof Octokit {
  // The body is read here because Octokit passes off one that breaks half way as an empty success.
  const fetchWhole: typeof fetch = async (url, init) => {
    const response = await fetch(url, { ...init, signal: AbortSignal.timeout(timeoutMs) });
    const body = await response.arrayBuffer();
    return new Response(body.byteLength > 0 ? body : null, response);
  };
  return Octokit.defaults({
    baseUrl: host.apiUrl,
    userAgent: `tribunal/${VERSION}`,
    request: { fetch: fetchWhole },
  });
}
