import { execFileSync, spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { globSync, readdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { hostOf } from "../../src/github/host.ts";
import { GitCache } from "../../src/repository/cache.ts";
import { checkCloneUrl } from "../../src/repository/fetch.ts";
import { runGit } from "../../src/repository/git.ts";
import { createRepository } from "../support/git.ts";
import { startGitServer } from "./git-server.ts";

vi.mock("node:child_process", { spy: true });

const TOKEN = ["installation", "token", "value"].join("-");

/** A pull request from a fork: no branch of the repository holds its head. */
async function setUp({ files = {}, megabytes = "100" } = {}) {
  const repo = createRepository();
  const root = repo.commit({ "a.txt": "base\n", ...files });
  const openPull = (number: number, text: string, from = root) => {
    repo.git("switch", "--quiet", "--detach", from);
    const headSha = repo.commit({ "a.txt": text });
    repo.git("update-ref", `refs/pull/${number}/head`, headSha);
    repo.git("switch", "--quiet", "main");
    return { number, headSha, baseSha: repo.git("rev-parse", "main"), baseBranch: "main" };
  };
  const advance = (branch: string, count: number) => {
    const commit = `commit refs/heads/${branch}\ncommitter author <author@example.com> now\ndata 0\n`;
    const input = `${commit}from ${repo.git("rev-parse", branch)}\n${commit.repeat(count - 1)}`;
    execFileSync("git", ["fast-import", "--quiet", "--date-format=now"], { cwd: repo.dir, input });
  };
  repo.commit({ "tip.txt": "tip\n" });
  const server = await startGitServer(repo.dir, TOKEN);
  onTestFinished(server.close);
  // As when the service runs in its own checkout: git must never mistake the repository above for the cache.
  const dir = join(repo.dir, ".git", "cache");
  const options = {
    dir,
    githubWebUrl: server.url,
    environment: { TRIBUNAL_GIT_CACHE_MB: megabytes },
  };
  const newCache = () => new GitCache({ ...options, warn: expect.unreachable });
  const remote = {
    installationId: 1,
    repositoryId: 1,
    cloneUrl: `${server.url}/acme/shop.git`,
    token: async () => TOKEN,
  };
  const found = (pattern: string) => globSync(pattern, { cwd: dir }).map((path) => join(dir, path));
  const kept = () =>
    globSync("*/*/version-*", { cwd: dir })
      .map((path) => path.slice(0, 3))
      .sort();
  const pull = openPull(1, "head\n");
  return {
    repo,
    root,
    server,
    options,
    cache: newCache(),
    newCache,
    remote,
    pull,
    openPull,
    advance,
    found,
    kept,
  };
}

const readHead = async ({ revisions }) => String(await revisions.head.readFile("a.txt", 100));

test("opens a fork's pull request, and does not fetch it twice", async () => {
  const { cache, newCache, remote, pull, root, server, found } = await setUp();
  await cache.use(remote, pull, async (opened) => {
    expect(opened.mergeBaseSha).toBe(root);
    expect(await readHead(opened)).toBe("head\n");
    expect(await opened.revisions.base.listFiles()).toEqual(["a.txt"]);
    expect(await opened.baseTip.listFiles()).toEqual(["a.txt", "tip.txt"]);
  });
  server.requests = 0;
  expect(await newCache().use({ ...remote, token: expect.unreachable }, pull, readHead)).toBe("head\n");
  expect(server.requests).toBe(0);
  expect(found("*/*/*")).toHaveLength(1);
});

test("the token is in no file, argument or error", async () => {
  const { cache, remote, pull, server, options } = await setUp();
  await cache.use(remote, pull, readHead);
  server.intercept = (response) =>
    !!response.writeHead(403, { "content-type": "text/plain" }).end(`Bad ${TOKEN}`);
  const error = await cache.useDefaultBranch(remote, expect.unreachable).catch((thrown) => thrown);
  expect(error.message).toContain("Bad ***");
  const stored = readdirSync(options.dir, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => readFileSync(join(entry.parentPath, entry.name), "latin1"));
  const seen = [error.message, ...stored, ...vi.mocked(spawn).mock.calls.map((call) => call[1])].join();
  for (const form of [TOKEN, btoa(`x-access-token:${TOKEN}`)]) expect(seen).not.toContain(form);
});

test("goes to no other server, by URL or by redirect", async () => {
  const { cache, remote, pull, server, repo } = await setUp();
  const other = await startGitServer(repo.dir, TOKEN);
  onTestFinished(other.close);
  const cloneUrl = `${other.url}/acme/shop.git`;
  await expect(cache.use({ ...remote, cloneUrl }, pull, readHead)).rejects.toThrow("Check GITHUB_API_URL");
  const location = `${cloneUrl}/info/refs?service=git-upload-pack`;
  server.intercept = (response) => !!response.writeHead(302, { location }).end();
  await expect(cache.use(remote, pull, readHead)).rejects.toThrow("302");
  expect(other.requests).toBe(0);
});

test("knows which host belongs to an API", () => {
  const check = (url: string, api = "https://api.github.com") => checkCloneUrl(url, hostOf(api).webUrl).host;
  expect(check("https://github.com/acme/shop.git")).toBe("github.com");
  expect(check("https://acme.ghe.com/acme/shop.git", "https://api.acme.ghe.com")).toBe("acme.ghe.com");
  for (const url of [
    "http://github.com/a",
    "https://github.com.test/a",
    "https://u:p@github.com/a",
    "git@github.com:a/b.git",
    "file:///a",
    "-a",
  ]) {
    expect(() => check(url)).toThrow("not a plain URL on https://github.com");
  }
});

test("stays shallow, and deepens when the merge base is further back", async () => {
  const { cache, remote, root, openPull, advance } = await setUp();
  advance("main", 120);
  await cache.use(remote, openPull(2, "recent\n", "main"), async ({ baseTip }) => {
    expect(await baseTip.blame("a.txt", 1, 1)).toMatchObject([{ endsHistory: true }]);
  });
  expect(await cache.use(remote, openPull(3, "old\n"), async (opened) => opened.mergeBaseSha)).toBe(root);
});

test("does not settle for an older ancestor that a shallow history shows first", async () => {
  const { repo, cache, remote, root, openPull, advance } = await setUp();
  const forkPoint = repo.git("rev-parse", "main");
  repo.git("branch", "side", root);
  advance("side", 1);
  advance("main", 80);
  repo.git("merge", "--quiet", "--no-edit", "side");
  const pull = openPull(2, "new\n", forkPoint);
  expect(await cache.use(remote, pull, async (opened) => opened.mergeBaseSha)).toBe(forkPoint);
});

test("finds a head that its ref has left or not reached, and says when there is none", async () => {
  const { cache, remote, pull, openPull } = await setUp();
  openPull(1, "forced\n");
  expect(await cache.use(remote, pull, readHead)).toBe("head\n");
  expect(await cache.use(remote, { ...openPull(2, "early\n"), number: 9 }, readHead)).toBe("early\n");
  await expect(cache.use(remote, { ...pull, headSha: "f".repeat(40) }, readHead)).rejects.toThrow(
    "not our ref",
  );
  await expect(cache.use(remote, { ...pull, headSha: "--all" }, readHead)).rejects.toThrow("full commit ids");
});

test("follows a default branch, and gives null for an empty repository", async () => {
  const { repo, cache, remote } = await setUp();
  const read = () =>
    cache.useDefaultBranch(remote, async (tip) => tip && String(await tip.readFile("a.txt", 100)));
  expect(await read()).toBe("base\n");
  repo.commit({ "a.txt": "moved\n" });
  expect(await read()).toBe("moved\n");
  repo.git("update-ref", "-d", "refs/heads/main");
  expect(await read()).toBeNull();
});

test("serves reviews side by side, from caches that share only their folder", async () => {
  const { cache, newCache, remote, openPull } = await setUp();
  const pulls = [2, 3, 4].map((number) => openPull(number, `pull ${number}`));
  const reviews = [cache, newCache(), newCache()].flatMap((each) =>
    pulls.map((pull) => each.use(remote, pull, readHead)),
  );
  expect((await Promise.all(reviews)).join()).toBe(Array(3).fill("pull 2,pull 3,pull 4").join());
});

test("carries on after a process was killed in mid-fetch, and sweeps up after it", async () => {
  const { cache, remote, pull, openPull, server, options, found } = await setUp();
  const stalled = Promise.withResolvers<any>();
  server.intercept = (response, hasBody) => hasBody && !stalled.resolve(response);
  const script = `import { GitCache } from ${JSON.stringify(new URL("../../src/repository/cache.ts", import.meta.url))};
    const [options, remote, pull, token] = JSON.parse(process.argv[1]);
    await new GitCache(options).use({ ...remote, token: async () => token }, pull, async () => {});`;
  const child = spawn(process.execPath, [
    "--input-type=module",
    "-e",
    script,
    JSON.stringify([options, remote, pull, TOKEN]),
  ]);
  const response = await stalled.promise;
  onTestFinished(() => void response.destroy());
  child.kill("SIGKILL");
  await once(child, "exit");
  server.intercept = () => false;

  expect(await cache.use(remote, pull, readHead)).toBe("head\n");
  const [abandoned] = found("*/*/lease-*");
  utimesSync(abandoned!, 0, 0);
  await cache.use(remote, openPull(2, "next\n"), readHead);
  expect(found("*/*/lease-*")).toEqual([]);
});

test.each(["objects/pack/*.pack", "HEAD"])("recovers from a damaged %s", async (file) => {
  const { cache, remote, pull, found, server } = await setUp();
  await cache.use(remote, pull, readHead);
  const [path] = found(`*/*/version-*/${file}`);
  rmSync(path!);
  writeFileSync(path!, "damaged [");
  server.requests = 0;
  expect(await cache.use(remote, pull, readHead)).toBe("head\n");
  expect(server.requests).toBeGreaterThan(0);
});

test("evicts the least recently used repository, but none that is in use", async () => {
  const { cache, remote, pull, kept } = await setUp({
    files: { blob: randomBytes(400_000) },
    megabytes: "1",
  });
  const use = (repositoryId: number, work = readHead) => cache.use({ ...remote, repositoryId }, pull, work);
  for (const id of [1, 2, 1, 3]) await use(id);
  expect(kept()).toEqual(["1/1", "1/3"]);
  await use(1, async (opened) => {
    for (const id of [4, 5]) await use(id);
    return readHead(opened);
  });
  expect(kept()).toEqual(["1/1", "1/5"]);
});

test("removes a repository, and an installation", async () => {
  const { cache, remote, pull, kept, found } = await setUp();
  for (const ids of [{}, { repositoryId: 2 }, { installationId: 2 }])
    await cache.use({ ...remote, ...ids }, pull, readHead);
  await cache.removeRepository(1, 2);
  expect(kept()).toEqual(["1/1", "2/1"]);
  await cache.removeInstallation(1);
  await cache.removeInstallation(7);
  expect(found("*")).toHaveLength(1);
  expect(kept()).toEqual(["2/1"]);
});

test("a fetch that hangs is ended, helpers and all, by a signal or the time limit", async () => {
  const { repo, cache, remote, pull, server, found } = await setUp();
  const controller = new AbortController();
  server.intercept = () => !controller.abort(new Error("superseded"));
  await expect(cache.use({ ...remote, signal: controller.signal }, pull, readHead)).rejects.toThrow(
    "superseded",
  );
  expect(found("*/*/*")).toEqual([]);
  const limits = { timeoutMs: 200, variables: { GIT_ALLOW_PROTOCOL: "http" } };
  await expect(runGit(repo.dir, ["fetch", remote.cloneUrl], limits)).rejects.toThrow("took over 0.2 seconds");
});
