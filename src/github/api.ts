import type { Octokit } from "@octokit/core";
import { RequestError } from "@octokit/request-error";
import { z } from "zod";
import { oneLine, shorten } from "../text/phrases.ts";
import { GitHubError, hasStatus, isTransient, RateLimitError } from "./errors.ts";
import type { GitHubHost } from "./host.ts";
import { isRateLimit, rateLimitWaitMs } from "./rate-limit.ts";

export const MAX_INLINE_WAIT_MS = 10_000;
const MAX_RETRIES = 3;
const FIRST_RETRY_MS = 250;

export type Parameters = Record<string, unknown>;

export interface GitHubApi {
  host: GitHubHost;
  request(route: string, parameters?: Parameters, options?: RequestOptions): Promise<Answer>;
}

interface RequestOptions {
  /** A POST is sent again after a failure only if it is marked so; other methods always are. */
  repeatable?: boolean;
  /** Nothing is sent, or sent again, once it has aborted. */
  signal?: AbortSignal;
}

export interface Answer {
  data: unknown;
  headers: Record<string, string | number | undefined>;
}

export interface Credential {
  /** Null where Octokit signs the request itself, or none is needed. */
  token(): Promise<string | null>;
  /** Drops a token that GitHub refused. Absent where no other can be had. */
  discard?(token: string | null): void;
  /** What the operator can do about a 401. */
  remedy: string;
}

export interface Transport {
  host: GitHubHost;
  octokit: Octokit;
  wait(ms: number): Promise<unknown>;
}

export function createApi(transport: Transport, credential: Credential): GitHubApi {
  const request: GitHubApi["request"] = async (route, parameters = {}, options) => {
    const repeatable = options?.repeatable ?? !route.startsWith("POST ");
    let renewed = false;
    for (let retries = 0; ; retries++) {
      const token = await credential.token();
      options?.signal?.throwIfAborted();
      try {
        return await send(transport, route, parameters, token);
      } catch (error) {
        if (hasStatus(error, 401)) {
          if (renewed || !credential.discard)
            throw new GitHubError(`${error.message} ${credential.remedy}`, 401);
          credential.discard(token);
          renewed = true;
          continue;
        }
        const delay = retries < MAX_RETRIES ? retryDelayMs(error, repeatable, retries) : null;
        if (delay === null) throw error;
        await transport.wait(delay);
      }
    }
  };
  return { host: transport.host, request };
}

function retryDelayMs(error: unknown, repeatable: boolean, retries: number): number | null {
  if (error instanceof RateLimitError) {
    const delay = Math.max(error.retryAt.getTime() - Date.now(), 0);
    return delay <= MAX_INLINE_WAIT_MS ? delay : null;
  }
  return repeatable && isTransient(error) ? FIRST_RETRY_MS * 3 ** retries : null;
}

const graphqlLimitSchema = z.object({
  errors: z
    .array(z.object({ type: z.string().optional() }))
    .refine((errors) => errors.some(({ type }) => type?.startsWith("RATE_LIMIT"))),
});

async function send(
  { octokit, host }: Transport,
  route: string,
  parameters: Parameters,
  token: string | null,
): Promise<Answer> {
  const headers = { ...(parameters.headers as object), ...(token && { authorization: `token ${token}` }) };
  const answer = await octokit.request(route, { ...parameters, headers }).catch((error: unknown) => {
    throw error instanceof RequestError ? translate(error, host) : error;
  });
  // GraphQL reports its rate limit with status 200.
  if (route.endsWith("/graphql") && graphqlLimitSchema.safeParse(answer.data).success)
    throw limitReached(answer.headers);
  return answer;
}

function translate({ request, response, message }: RequestError, host: GitHubHost): GitHubError {
  const call = `${request.method} ${new URL(request.url).pathname}`.replace(
    /(?<=app-manifests\/)[^/]+/,
    "CODE",
  );
  const cause = shorten(oneLine(message).replace(/\.?( - https:\S+)?$/, ""), 1000);
  if (!response) return new GitHubError(`No answer from ${host.apiUrl} to ${call}: ${cause}.`, null);
  if (isRateLimit(response.status, response.headers, message)) return limitReached(response.headers);
  return new GitHubError(`GitHub answered ${response.status} to ${call}: ${cause}.`, response.status);
}

function limitReached(headers: Answer["headers"]): RateLimitError {
  return new RateLimitError(new Date(Date.now() + rateLimitWaitMs(headers)));
}
