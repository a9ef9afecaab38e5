import type { AddressInfo } from "node:net";
import type { FastifyInstance } from "fastify";
import { type Environment, readSettings } from "./config/environment.ts";
import { readOperatorDefaults } from "./config/operator-defaults.ts";
import { type ServiceSettings, serviceSettings } from "./config/service-settings.ts";
import { messageOf, UsageError } from "./errors.ts";
import { connectGitHub } from "./github/connection.ts";
import { resolveAdminToken } from "./http/admin-token.ts";
import { apiRoutes } from "./http/api/routes.ts";
import { createApp } from "./http/app.ts";
import { dashboardRoutes } from "./http/dashboard/routes.ts";
import { healthRoutes } from "./http/health.ts";
import { metricsRoute } from "./http/metrics.ts";
import { webhookRoute } from "./http/webhook.ts";
import { createHandlers } from "./jobs/handlers.ts";
import { createIntake } from "./jobs/intake.ts";
import { openQueue } from "./jobs/queue/queue.ts";
import { createRuntime } from "./jobs/runtime.ts";
import { scheduleUpkeep } from "./jobs/upkeep/schedule.ts";
import { startWorkers, type Workers } from "./jobs/workers.ts";
import type { Logging } from "./logging.ts";
import { createModelTeam } from "./models/team.ts";
import { openStore } from "./store/store.ts";

export const ROLES = ["all", "web", "worker"] as const;
export type Role = (typeof ROLES)[number];

interface ServiceOptions {
  environment: Environment;
  role: Role;
  logging: Logging;
}

export interface Service {
  url: string;
  stop(): Promise<void>;
}

/** Builds the service from its parts and starts it. */
export async function startService({ environment, role, logging }: ServiceOptions): Promise<Service> {
  const { log } = logging;
  const settings = readSettings(serviceSettings, environment);
  const missing = await missingParts(environment, settings, role);
  const store = await openStore(environment);
  const queue = await openQueue(store, log).catch(async (error: unknown) => {
    await store.close();
    throw error;
  });
  const app = createApp(log);
  let workers: Workers | undefined;
  let stopUpkeep: (() => void) | undefined;

  async function stop(): Promise<void> {
    stopUpkeep?.();
    await Promise.all([app.close(), workers?.stop()]);
    await queue.close();
    await store.close();
  }

  app.register(healthRoutes, { db: store.db, missing: async () => missing.map(({ part }) => part) });
  if (role !== "worker") {
    app.register(webhookRoute, {
      secret: () => settings.WEBHOOK_SECRET,
      allowedOwners: settings.TRIBUNAL_ALLOWED_OWNERS,
      intake: createIntake(store.db, queue, settings.TRIBUNAL_MAX_WAITING_JOBS),
    });
  }

  try {
    const runtime = await createRuntime(environment, store, { queue, warn: (message) => log.warn(message) });
    const services = { queue, runtime: async () => runtime };
    const web = {
      ...services,
      db: store.db,
      logging,
      adminToken: await resolveAdminToken(environment, store, logging),
    };
    app.register(metricsRoute, web);
    if (role !== "worker") app.register(dashboardRoutes, web).register(apiRoutes, web);
    await app.ready();
    const url = await listen(app, settings);
    if (role !== "web") {
      stopUpkeep = scheduleUpkeep(services, log);
      workers = await startWorkers({
        queue,
        handlers: createHandlers(services),
        logging,
        reviewWorkers: settings.TRIBUNAL_WORKERS,
        leaseMs: settings.TRIBUNAL_JOB_LEASE_MS,
        backoffMs: settings.TRIBUNAL_JOB_BACKOFF_MS,
      });
    }
    for (const { part, remedy } of missing) log.warn(`No ${part} is configured. ${remedy}`);
    log.info({ url, role, database: store.databaseUrl ? "postgres" : "sqlite" }, `Listening on ${url}`);
    return { url, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

/** Also checks the settings that are present, so that a wrong one stops the start rather than a review. */
async function missingParts(
  environment: Environment,
  settings: ServiceSettings,
  role: Role,
): Promise<{ part: string; remedy: string }[]> {
  await readOperatorDefaults(environment);
  const parts = [
    {
      part: "webhook secret",
      missing: role !== "worker" && !settings.WEBHOOK_SECRET,
      remedy: "Deliveries are refused until WEBHOOK_SECRET is set.",
    },
    {
      part: "GitHub access",
      missing: !connectGitHub(environment) && role !== "web",
      remedy: "Set GITHUB_APP_ID and GITHUB_PRIVATE_KEY, or GITHUB_TOKEN.",
    },
    {
      part: "model",
      missing: !createModelTeam(environment) && role !== "web",
      remedy:
        "Set a provider's key, such as ANTHROPIC_API_KEY or OPENAI_API_KEY, or name a model in TRIBUNAL_MODEL.",
    },
  ];
  return parts.filter(({ missing }) => missing);
}

async function listen(app: FastifyInstance, { HOST, PORT }: ServiceSettings): Promise<string> {
  // Fastify would announce every interface; the caller logs one address instead.
  const { level } = app.log;
  app.log.level = "silent";
  try {
    await app.listen({ host: HOST, port: PORT });
  } catch (error) {
    throw new UsageError(
      `Cannot listen on ${HOST} port ${PORT}: ${messageOf(error)}. Choose another PORT or HOST.`,
    );
  } finally {
    app.log.level = level;
  }
  const { address, port } = app.server.address() as AddressInfo;
  if (address === "0.0.0.0" || address === "::") return `http://localhost:${port}`;
  return `http://${address.includes(":") ? `[${address}]` : address}:${port}`;
}
