import { setTimeout as sleep } from "node:timers/promises";
import { onTestFinished } from "vitest";
import { createLogging } from "../../src/logging.ts";
import { startService } from "../../src/server.ts";
import { databaseEnvironment, testStore } from "./database.ts";
import { startGitHub } from "./github/github.ts";
import type { RepositoryOptions } from "./github/repository.ts";
import { type ProtocolName, startModelServer } from "./model-server.ts";
import { ORDERS, type Script, scripted } from "./script.ts";

export const ADMIN_TOKEN = ["stand", "in", "admin", "token"].join("-");

interface Options {
  script?: Script;
  protocol?: ProtocolName;
  env?: Record<string, string | undefined>;
  github?: Parameters<typeof startGitHub>[0];
  repository?: RepositoryOptions;
  /** Authenticate with this person's token, not as an App. */
  token?: string;
}

/** The two stand-ins, and the settings of a service on a new database that knows neither yet. */
export async function startStandIns(script: Script, gitHubOptions: Options["github"]) {
  const github = await startGitHub(gitHubOptions);
  const model = await startModelServer({ answer: (call) => scripted(script)(call) });
  onTestFinished(async () => void (await Promise.all([github.close(), model.close()])));
  const settings = {
    ...(await databaseEnvironment()),
    HOST: "127.0.0.1",
    PORT: "0",
    // No test may reach the real OSV. One that needs it starts the stand-in.
    OSV_API_URL: `${model.url}/no-osv`,
    TRIBUNAL_PUSH_DELAY_MS: "0",
    TRIBUNAL_JOB_BACKOFF_MS: "20",
  };
  return { github, model, settings };
}

/** The whole service between the two stand-ins, with a repository `acme/shop`. `script` can be changed as a test goes. */
export async function startTribunal({ script = {}, protocol, env, token, ...options }: Options = {}) {
  const { github, model, settings } = await startStandIns(script, options.github);
  const environment = {
    ...settings,
    ...(token ? github.tokenEnv({ login: token }) : github.env()),
    ...model.env(protocol),
    ADMIN_TOKEN,
    ...env,
  };
  const logs: string[] = [];
  const logging = createLogging(environment, { write: (line) => void logs.push(line) });
  const service = await startService({ environment, role: "all", logging });
  onTestFinished(service.stop);
  const { db } = await testStore(environment);
  github.sendWebhooksTo(`${service.url}/webhook`, token ? { source: "repository" } : {});
  const shop = github.createRepository("acme/shop", options.repository);

  /** Waits until no job is due or running. A parked job fails the test unless it is expected. */
  async function settled({ parked = false } = {}) {
    for (let quiet = 0; quiet < 2; await sleep(15)) {
      await github.webhooksAnswered();
      const jobs = await db.selectFrom("jobs").selectAll().where("state", "!=", "done").execute();
      const failed = jobs.find(({ state }) => state === "parked");
      if (failed && !parked) throw new Error(`A ${failed.kind} job was parked: ${failed.error}`);
      quiet = jobs.some(({ state, runAt }) => state !== "parked" && runAt < Date.now() + 30_000)
        ? 0
        : quiet + 1;
    }
  }

  /** Waits for an action's consequences too. */
  const settle = async <Value>(action: Promise<Value>) => {
    const value = await action;
    await settled();
    return value;
  };
  const open = (pull: Parameters<typeof shop.openPull>[0] = {}) =>
    settle(shop.openPull({ files: { "src/orders.js": ORDERS }, ...pull }));

  return { github, model, service, db, shop, script, environment, logs, settled, settle, open };
}

/** Tribunal's reviews, without the empty ones that GitHub wraps around replies. */
export const reviewsOf = <Review extends { body: string }>(pull: { reviews: Review[] }) =>
  pull.reviews.filter(({ body }) => body.includes("tribunal-meta"));

export const threadsOf = <Comment extends { inReplyTo: number | null }>(pull: {
  reviewComments: Comment[];
}) => pull.reviewComments.filter(({ inReplyTo }) => inReplyTo === null);
