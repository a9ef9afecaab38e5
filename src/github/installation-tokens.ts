import { z } from "zod";
import type { Credential, GitHubApi } from "./api.ts";
import { readAnswer } from "./calls.ts";
import { GitHubError, hasStatus } from "./errors.ts";

// A token lasts an hour. The rest is left for a git fetch that starts just before renewal.
const RENEW_AFTER_MS = 50 * 60_000;
const ROUTE = "POST /app/installations/{installationId}/access_tokens";

/** One installation's token, made on first use and shared by the requests that wait for it. */
export function installationCredential(
  app: GitHubApi,
  installationId: number,
): Credential & { token(): Promise<string> } {
  let current: { token: string; renewAt: number } | null = null;
  let pending: Promise<string> | null = null;

  const renew = async (): Promise<string> => {
    const { data } = await app
      .request(ROUTE, { installationId }, { repeatable: true })
      .catch((error: unknown) => {
        // Not passed on as 403 or 404, which callers would read as an answer about what they asked for.
        if (!hasStatus(error, 403, 404)) throw error;
        throw new GitHubError(
          `The App's installation ${installationId} is removed or suspended. ${error.message}`,
          401,
        );
      });
    const { token } = readAnswer(ROUTE, z.object({ token: z.string() }), data);
    current = { token, renewAt: Date.now() + RENEW_AFTER_MS };
    return token;
  };

  return {
    async token() {
      if (current && Date.now() < current.renewAt) return current.token;
      pending ??= renew().finally(() => {
        pending = null;
      });
      return pending;
    },
    discard(token) {
      if (current?.token === token) current = null;
    },
    remedy: "A new token was refused too. Check that the App is still installed and not suspended.",
  };
}
