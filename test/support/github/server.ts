import type { IncomingMessage, ServerResponse } from "node:http";
import { buffer } from "node:stream/consumers";
import { type Fault, faultReply, type Interceptor, type LoggedRequest } from "./faults.ts";
import { type Call, Refusal, type Reply, type Routes } from "./http.ts";
import { appRoutes } from "./routes/app.ts";
import { checkRunRoutes } from "./routes/check-runs.ts";
import { commentRoutes } from "./routes/comments.ts";
import { gitRoutes } from "./routes/git.ts";
import { graphqlRoutes } from "./routes/graphql.ts";
import { issueRoutes } from "./routes/issues.ts";
import { manifestRoutes } from "./routes/manifest.ts";
import { pullRoutes } from "./routes/pulls.ts";
import { repositoryRoutes } from "./routes/repositories.ts";
import { reviewRoutes } from "./routes/reviews.ts";
import type { World } from "./state.ts";

export interface Observers {
  requests: LoggedRequest[];
  interceptors: Set<Interceptor>;
  writeListeners: Set<(request: LoggedRequest) => unknown>;
}

const ROUTES = Object.entries<Routes[string]>({
  ...appRoutes,
  ...manifestRoutes,
  ...repositoryRoutes,
  ...pullRoutes,
  ...reviewRoutes,
  ...commentRoutes,
  ...issueRoutes,
  ...checkRunRoutes,
  ...graphqlRoutes,
  ...gitRoutes,
}).map(([route, handle]) => {
  const source = route.replace(
    /\{(\w+)\}/g,
    (_, name) => `(?<${name}>${/^(id|number)$/.test(name) ? "\\d+" : "[^/]+?"})`,
  );
  return { route, handle, pattern: new RegExp(`^${source}$`) };
});

export async function serve(
  world: World,
  observers: Observers,
  incoming: IncomingMessage,
  response: ServerResponse,
) {
  const { call, route, handle } = await readCall(world, incoming);
  const request = logged(call, route);
  observers.requests.push(request);
  let fault: Fault | undefined;
  for (const intercept of observers.interceptors) fault ??= await intercept(request);

  let reply: Reply | undefined;
  if (!fault || fault.after || fault.answer === "cut") {
    reply = await answer(handle, call);
    if (request.isWrite && reply.status < 300)
      for (const listen of observers.writeListeners) await listen(request);
  }
  request.status = 0;
  if (fault?.answer === "hang") return;
  if (fault?.answer === "drop") return void response.destroy();
  if (fault && fault.answer !== "cut") reply = faultReply(fault, request);
  if (fault?.answer !== "cut") request.status = reply!.status;
  write(response, reply!, fault?.answer === "cut");
}

async function readCall(world: World, incoming: IncomingMessage) {
  const { method = "GET", headers } = incoming;
  const url = new URL(incoming.url!, world.url);
  const path = url.pathname.replace(/^\/api\/v3(?=\/(?!graphql))/, "");
  const raw = await buffer(incoming);
  const match = ROUTES.find(({ pattern }) => pattern.test(`${method} ${path}`));
  const groups = Object.entries(match?.pattern.exec(`${method} ${path}`)?.groups ?? {});
  const params = Object.fromEntries(groups.map(([name, value]) => [name, decodeURIComponent(value)]));
  const body = raw.length > 0 && headers["content-type"]?.includes("json") ? JSON.parse(raw.toString()) : {};
  const call: Call = { world, method, url, path, headers, raw, body, params };
  const handle = match?.handle ?? (() => new Refusal(404, "Not Found").reply);
  return { call, handle, route: match?.route ?? `${method} ${path}` };
}

function logged({ method, path, url, body }: Call, route: string): LoggedRequest {
  const isWrite = path.endsWith("/graphql")
    ? /^\s*mutation/.test(body.query)
    : method !== "GET" && path.startsWith("/repos/");
  return { method, path, route, query: Object.fromEntries(url.searchParams), body, isWrite, status: null };
}

async function answer(handle: Routes[string], call: Call): Promise<Reply> {
  try {
    if (!call.headers["user-agent"])
      throw new Refusal(403, "Please make sure your request has a User-Agent header");
    return await handle(call);
  } catch (error) {
    if (error instanceof Refusal) return error.reply;
    throw error;
  }
}

function write(response: ServerResponse, { status, body = "", headers }: Reply, cut: boolean) {
  const bytes = Buffer.from(typeof body === "string" || body instanceof Buffer ? body : JSON.stringify(body));
  const type = "application/json; charset=utf-8";
  response.writeHead(status, { "content-type": type, "content-length": bytes.length, ...headers });
  if (cut) response.write(bytes.subarray(0, bytes.length / 2), () => response.destroy());
  else response.end(bytes);
}
