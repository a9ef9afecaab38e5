import { type Environment, readSettings } from "./config/environment.ts";
import { serviceSettings } from "./config/service-settings.ts";
import { resolveAdminToken } from "./http/admin-token.ts";
import { apiRoutes } from "./http/api/routes.ts";
import { createApp, listen } from "./http/app.ts";
import { dashboardRoutes } from "./http/dashboard/routes.ts";
import { healthRoutes } from "./http/health.ts";
import { metricsRoute } from "./http/metrics.ts";
import { endSetupLink, newSetupLink } from "./http/setup/access.ts";
import { type MissingPart, missingParts } from "./http/setup/missing.ts";
import { setupRoutes } from "./http/setup/routes.ts";
import { webhookRoute } from "./http/webhook.ts";
import { startBackground } from "./jobs/background.ts";
import { createIntake } from "./jobs/intake.ts";
import { openLiveRuntime } from "./jobs/live-runtime.ts";
import { openQueue } from "./jobs/queue/queue.ts";
import type { Logging } from "./logging.ts";
import { readMailSettings } from "./notify/mail.ts";
import { readReceivers } from "./notify/webhook.ts";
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

/** Builds the service from its parts and starts it. A wrong setting stops the start, and not a review. */
export async function startService({ environment, role, logging }: ServiceOptions): Promise<Service> {
  const { log } = logging;
  const settings = readSettings(serviceSettings, environment);
  readReceivers(environment);
  readMailSettings(environment);
  const duties = { web: role !== "worker", worker: role !== "web" };
  const opened: (() => Promise<unknown>)[] = [];
  async function stop(): Promise<void> {
    for (const close of opened.splice(0).reverse()) await close();
  }

  try {
    const store = await openStore(environment);
    opened.push(() => store.close());
    const queue = await openQueue(store, log);
    opened.push(() => queue.close());
    const { runtime, webhookSecret } = await openLiveRuntime(environment, store, queue, logging);
    const missing = async (): Promise<MissingPart[]> => missingParts(await runtime(), duties);
    const admin = await resolveAdminToken(environment, store, logging);
    const web = { runtime, queue, db: store.db, logging, adminToken: admin.token };

    const app = createApp(log);
    let stopBackground: (() => Promise<void>) | undefined;
    // Side by side, so that a slow client cannot use up the time that the jobs have to finish.
    opened.push(() => Promise.all([app.close(), stopBackground?.()]));
    app.register(healthRoutes, { db: store.db, missing });
    app.register(metricsRoute, web);
    if (duties.web) {
      // SQLite has one query at a time on a connection, and a delivery must not wait behind the workers'.
      const door = store.databaseUrl ? null : await openStore(environment);
      if (door) opened.unshift(() => door.close());
      app.register(webhookRoute, {
        secret: webhookSecret,
        allowedOwners: settings.TRIBUNAL_ALLOWED_OWNERS,
        intake: createIntake((door ?? store).db, queue, settings.TRIBUNAL_MAX_WAITING_JOBS),
      });
      app.register(setupRoutes, { ...web, given: environment, adminTokenPath: admin.path });
      app.register(dashboardRoutes, web);
      app.register(apiRoutes, web);
    }
    const lacking = await missing();
    if (duties.web && lacking.length === 0) await endSetupLink(store.db);
    const url = await listen(app, settings);
    if (duties.worker) stopBackground = await startBackground({ runtime, queue }, settings, logging);

    for (const { part, remedy } of lacking) log.warn(`No ${part} is configured. ${remedy}`);
    if (duties.web && lacking.length > 0) {
      const link = await newSetupLink(store.db, settings.PUBLIC_URL ?? url);
      log.warn(`Open ${link} to set Tribunal up. The link works once.`);
    }
    log.info({ url, role, database: store.databaseUrl ? "postgres" : "sqlite" }, `Listening on ${url}`);
    return { url, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
