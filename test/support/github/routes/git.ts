// Git's smart HTTP protocol, for reading only.
import { spawn } from "node:child_process";
import { basename } from "node:path";
import { buffer } from "node:stream/consumers";
import { needing, repositoryOf } from "../auth.ts";
import { GIT_ENV } from "../git.ts";
import { type Call, Refusal, type Reply, type Routes } from "../http.ts";

// GitHub serves any commit by its id, even one that a force-push left behind.
const CONFIG = [
  "uploadpack.allowAnySHA1InWant=true",
  "uploadpack.allowFilter=true",
  "http.receivepack=false",
];

export const gitRoutes: Routes = {
  "GET /{owner}/{repo}.git/info/refs": (call) => guarded(call, "info/refs"),
  "POST /{owner}/{repo}.git/git-upload-pack": (call) => guarded(call, "git-upload-pack"),
};

async function guarded(call: Call, service: string): Promise<Reply> {
  const repository = repositoryOf(call);
  if (!call.headers.authorization && repository && !repository.private)
    return backend(call, repository.dir, service);
  try {
    if (!/^basic /i.test(call.headers.authorization ?? ""))
      throw new Refusal(401, "Invalid username or token.");
    return await needing("contents:read", (allowed) => backend(call, allowed.repository.dir, service))(call);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const headers = { "content-type": "text/plain", "www-authenticate": 'Basic realm="GitHub"' };
    return { status: error.reply.status, body: error.message, headers };
  }
}

async function backend(
  { world, method, url, headers, raw }: Call,
  dir: string,
  service: string,
): Promise<Reply> {
  const env = {
    ...GIT_ENV,
    GIT_PROJECT_ROOT: world.dir,
    GIT_HTTP_EXPORT_ALL: "1",
    PATH_INFO: `/${basename(dir)}/${service}`,
    REQUEST_METHOD: method,
    QUERY_STRING: url.search.slice(1),
    CONTENT_TYPE: headers["content-type"],
    CONTENT_LENGTH: String(raw.length),
    HTTP_CONTENT_ENCODING: headers["content-encoding"],
    GIT_PROTOCOL: headers["git-protocol"] as string | undefined,
  };
  const args = [...CONFIG.flatMap((setting) => ["-c", setting]), "http-backend"];
  const child = spawn("git", args, { env, stdio: ["pipe", "pipe", "ignore"] });
  // A backend that refuses a request stops reading it.
  child.stdin.on("error", () => {}).end(raw);
  const output = await buffer(child.stdout);
  const split = output.indexOf("\r\n\r\n");
  const head = output.subarray(0, split).toString();
  return {
    status: Number(/^Status: (\d+)/m.exec(head)?.[1] ?? 200),
    headers: { "content-type": /^Content-Type: (.*)/m.exec(head)?.[1] ?? "text/plain" },
    body: output.subarray(split + 4),
  };
}
