/**
 * A stand-in for GitHub: a real HTTP server over real git repositories, which refuses what GitHub refuses.
 *
 *   const github = await startGitHub();
 *   const service = await startService({ ...github.env() });     // or github.tokenEnv()
 *   github.sendWebhooksTo(`${service.url}/webhook`);
 *
 *   const shop = github.createRepository("acme/shop", { files: { "cart.js": "old\n" } });
 *   github.fail("POST /reviews", { answer: 502, after: true });
 *   const pull = await shop.openPull({ files: { "cart.js": "new\n" } });     // or { diff }
 *   …wait for pull.reviews, then read pull.reviewComments, pull.comments, shop.checkRuns, shop.issues
 *   await pull.reply(pull.reviewComments[0], "wontfix", { author: "outsider" });
 *   await pull.push({ "cart.js": "newer\n" }, { webhook: false });
 *   await github.close();
 *
 * An action resolves once its webhook has been answered. See repository.ts and pull.ts for the actions, state.ts
 * for what can be read (and set, such as `shop.hasIssues = false`), and faults.ts for the faults.
 */
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync } from "node:fs";
import { rm } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { issueToken, newPrivateKey } from "./auth.ts";
import { type Fault, type Interceptor, type LoggedRequest, matches, type RequestPattern } from "./faults.ts";
import { install, uninstall } from "./installations.ts";
import { createRepository, type RepositoryOptions } from "./repository.ts";
import { type Observers, serve } from "./server.ts";
import type { Delivery, Permissions, World } from "./state.ts";
import { deliver, type Notice } from "./webhooks.ts";

const PERMISSIONS: Permissions = {
  metadata: "read",
  contents: "write",
  pull_requests: "write",
  issues: "write",
  checks: "write",
  security_events: "read",
};

const EVENTS = [
  "pull_request",
  "pull_request_review",
  "pull_request_review_comment",
  "pull_request_review_thread",
  "issue_comment",
];

// Making a key is slow, so every stand-in of a process has the same.
const PRIVATE_KEY = newPrivateKey();

interface Options {
  /** Changes to the App's permissions, such as `{ contents: "read" }`; null takes one away. */
  permissions?: Record<string, "read" | "write" | null>;
  /** Gives out `/api/v3` as the API's address, as GitHub Enterprise Server does. */
  enterprise?: boolean;
}

interface TokenOptions {
  /** A person, or a bot such as `github-actions[bot]` for a workflow's token. */
  login?: string;
  /** As in a workflow that a fork started. */
  readOnly?: boolean;
}

export type StandInGitHub = Awaited<ReturnType<typeof startGitHub>>;

export async function startGitHub(options: Options = {}) {
  const observers: Observers = { requests: [], interceptors: new Set(), writeListeners: new Set() };
  const server = createServer({ keepAliveTimeout: 120_000 }, (request, response) => {
    serve(world, observers, request, response).catch((error) => {
      if (!request.readableAborted) console.error("The GitHub stand-in failed:", error);
      response.destroy();
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const world = createWorld(`http://127.0.0.1:${(server.address() as AddressInfo).port}`, options);
  const apiUrl = options.enterprise ? `${world.url}/api/v3` : world.url;

  return {
    url: world.url,
    apiUrl,
    /** Its login is `${app.slug}[bot]`. Creating an App from a manifest replaces its fields. */
    app: world.app,
    installations: world.installations,
    requests: observers.requests,
    deliveries: world.deliveries,

    env: () => ({
      GITHUB_API_URL: apiUrl,
      GITHUB_APP_ID: String(world.app.id),
      GITHUB_PRIVATE_KEY: world.app.privateKey,
      WEBHOOK_SECRET: world.app.webhookSecret,
    }),
    tokenEnv: (token: TokenOptions = {}) => ({
      GITHUB_API_URL: apiUrl,
      GITHUB_TOKEN: newToken(world, token),
      WEBHOOK_SECRET: world.app.webhookSecret,
    }),

    createRepository: (fullName: string, repository?: RepositoryOptions) =>
      createRepository(world, fullName, repository),
    install: (account: string, notice?: Notice) => install(world, account, notice),
    uninstall: (account: string, notice?: Notice) => uninstall(world, account, notice),

    /** A `repository` hook, as used with a token, names no installation. */
    sendWebhooksTo(url: string, hook: Partial<World["hook"]> = {}) {
      world.app.webhookUrl = url;
      Object.assign(world.hook, hook);
    },
    redeliver: (delivery: Delivery) => deliver(world, { ...delivery, redelivery: true }),
    /** Waits for the webhooks that API calls set off, which nobody else awaits. */
    async webhooksAnswered() {
      while (world.inFlight.size > 0) await Promise.all(world.inFlight);
    },

    ...faultControls(world, observers),

    async close() {
      server.close().closeAllConnections();
      await rm(world.dir, { recursive: true, force: true, maxRetries: 3 });
    },
  };
}

/** Those that add a hook return the function that removes it. */
function faultControls(world: World, { interceptors, writeListeners }: Observers) {
  const intercept = (interceptor: Interceptor) => {
    interceptors.add(interceptor);
    return () => void interceptors.delete(interceptor);
  };
  return {
    intercept,
    /** Spoils the next matching request, or the next `times` of them. */
    fail(pattern: RequestPattern, { times = 1, ...fault }: Fault & { times?: number }) {
      let left = times;
      return intercept((request) => (matches(pattern, request) && left-- > 0 ? fault : undefined));
    },
    /** Runs, and is awaited, after a write has taken effect and before its caller hears of it. */
    onWrite(listener: (request: LoggedRequest) => unknown) {
      writeListeners.add(listener);
      return () => void writeListeners.delete(listener);
    },
    expireTokens() {
      for (const [token, { kind }] of world.tokens) if (kind === "installation") world.tokens.delete(token);
    },
  };
}

function createWorld(url: string, options: Options): World {
  const granted = Object.entries({ ...PERMISSIONS, ...options.permissions }).filter(([, level]) => level);
  // Past 2^31, as real ids are, so that a column too narrow for them fails in a test.
  let lastId = 3_000_000_000;
  return {
    url,
    dir: mkdtempSync(join(tmpdir(), "github-stand-in-")),
    app: {
      id: 4711,
      slug: "tribunal",
      name: "Tribunal",
      owner: "acme",
      webhookUrl: null,
      setupUrl: null,
      privateKey: PRIVATE_KEY,
      webhookSecret: randomBytes(20).toString("hex"),
      permissions: Object.fromEntries(granted) as Permissions,
      events: [...EVENTS],
    },
    installations: [],
    tokens: new Map(),
    repositories: new Map(),
    manifestCodes: new Map(),
    hook: { source: "app", form: false },
    deliveries: [],
    inFlight: new Set(),
    nextId: () => ++lastId,
  };
}

function newToken(world: World, { login = "reviewer", readOnly = false }: TokenOptions) {
  const levels = Object.entries(PERMISSIONS).map(([name, level]) => [name, readOnly ? "read" : level]);
  const kind = login.endsWith("[bot]") ? "actions" : "user";
  return issueToken(world, { kind, login, permissions: Object.fromEntries(levels) });
}
