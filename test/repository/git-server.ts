import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { createGunzip } from "node:zlib";

/** Serves one repository, under any name, over git's smart HTTP protocol to holders of the token. */
export async function startGitServer(dir: string, token: string) {
  const state = {
    requests: 0,
    /** Takes over a request by returning true. */
    intercept: (_response: ServerResponse, _body: boolean): boolean => false,
  };
  const server = createServer((request, response) => {
    state.requests++;
    const listing = request.method === "GET";
    if (state.intercept(response, !listing)) return;
    if (request.headers.authorization !== `Basic ${btoa(`x-access-token:${token}`)}`) {
      response.writeHead(401, { "www-authenticate": 'Basic realm="GitHub"' }).end();
      return;
    }
    response.setHeader(
      "content-type",
      `application/x-git-upload-pack-${listing ? "advertisement" : "result"}`,
    );
    const git = spawn(
      "git",
      ["upload-pack", "--stateless-rpc", ...(listing ? ["--advertise-refs"] : []), dir],
      {
        env: { PATH: process.env.PATH, GIT_PROTOCOL: String(request.headers["git-protocol"]) },
        stdio: ["pipe", "pipe", "ignore"],
      },
    );
    const body = request.headers["content-encoding"] === "gzip" ? request.pipe(createGunzip()) : request;
    body.pipe(git.stdin).on("error", () => {});
    git.stdout.pipe(response);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return Object.assign(state, {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close() {
      server.close();
      server.closeAllConnections();
    },
  });
}
