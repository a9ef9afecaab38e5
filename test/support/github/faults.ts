import type { Reply } from "./http.ts";

export interface LoggedRequest {
  method: string;
  /** Without `/api/v3` and the query. */
  path: string;
  /** The route that it matched, such as `POST /repos/{owner}/{repo}/pulls/{number}/reviews`. */
  route: string;
  query: Record<string, string>;
  body: any;
  /** Whether it changes a repository: not a read, a GraphQL query, a git fetch or a request for a token. */
  isWrite: boolean;
  /** Null until it is answered; 0 if the connection was dropped. */
  status: number | null;
}

export interface Fault {
  /** A status; or `drop` the connection, `cut` the body half way, or `hang` until the caller gives up. */
  answer: number | "drop" | "cut" | "hang" | "rate-limit" | "secondary-limit";
  /** The request takes effect first, as when GitHub answers 502 and has created the review all the same. */
  after?: boolean;
  /** How long a rate limit says to wait. A secondary limit without it names no time. */
  seconds?: number;
  message?: string;
}

/** Runs before a request is handled, and may hold it up. */
export type Interceptor = (request: LoggedRequest) => Fault | undefined | Promise<Fault | undefined>;

/** Text is looked for at the end of `METHOD /path`, and may start with the method: `POST /reviews`. */
export type RequestPattern = string | RegExp | ((request: LoggedRequest) => boolean);

export function matches(pattern: RequestPattern, request: LoggedRequest): boolean {
  if (typeof pattern === "function") return pattern(request);
  if (pattern instanceof RegExp) return pattern.test(`${request.method} ${request.path}`);
  const [end, method = request.method] = pattern.split(" ").reverse();
  return method === request.method && (request.path.endsWith(end!) || request.route.endsWith(end!));
}

export function faultReply({ answer, seconds, message }: Fault, request: LoggedRequest): Reply {
  if (answer === "secondary-limit") {
    const headers: Reply["headers"] = seconds === undefined ? {} : { "retry-after": String(seconds) };
    return { status: 403, headers, body: { message: "You have exceeded a secondary rate limit." } };
  }
  if (answer !== "rate-limit")
    return { status: Number(answer), body: { message: message ?? "Server Error" } };
  const reset = String(Math.floor(Date.now() / 1000) + (seconds ?? 3600));
  const headers = { "x-ratelimit-remaining": "0", "x-ratelimit-reset": reset };
  const body = { message: "API rate limit exceeded" };
  if (!request.path.endsWith("/graphql")) return { status: 403, headers, body };
  return { status: 200, headers, body: { errors: [{ type: "RATE_LIMITED", ...body }] } };
}
