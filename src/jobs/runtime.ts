import { join } from "node:path";
import { z } from "zod";
import { type Environment, readSettings, setting } from "../config/environment.ts";
import { type OperatorDefaults, readOperatorDefaults } from "../config/operator-defaults.ts";
import { connectGitHub, type GitHubConnection } from "../github/connection.ts";
import { readGitHubHost } from "../github/settings.ts";
import type { ModelTeam } from "../models/model.ts";
import { createModelTeam } from "../models/team.ts";
import { GitCache } from "../repository/cache.ts";
import { type ReviewLimits, readReviewLimits } from "../review/settings.ts";
import { createOsvClient, type VulnerabilitySource } from "../rules/evidence/osv.ts";
import type { Database } from "../store/schema.ts";
import type { Store } from "../store/store.ts";
import type { Queue } from "./queue/queue.ts";

const settingsSchema = z.object({
  TRIBUNAL_APPROVE: setting.flag().default(false),
  TRIBUNAL_COMMANDS_PER_HOUR: setting.wholeNumber(1).default(20),
  TRIBUNAL_PUSH_DELAY_MS: setting.wholeNumber(0, 3_600_000).default(2000),
  TRIBUNAL_RETENTION_DAYS: setting.wholeNumber(1, 36_500).default(90),
});

/** Everything that the operator's settings give to the jobs. */
export interface Runtime {
  environment: Environment;
  db: Database;
  /** Null for a command, which has no workers and sends no notifications. */
  queue: Queue | null;
  github: GitHubConnection | null;
  models: ModelTeam | null;
  gitCache: GitCache;
  operator: OperatorDefaults;
  limits: ReviewLimits;
  vulnerabilities: VulnerabilitySource;
  settings: z.output<typeof settingsSchema>;
}

/** Checks every setting now, so that a mistake stops the start and not a review. */
export async function createRuntime(
  environment: Environment,
  { db, dataDir }: Store,
  { queue, warn }: { queue: Queue | null; warn(message: string): void },
): Promise<Runtime> {
  return {
    environment,
    db,
    queue,
    github: connectGitHub(environment),
    models: createModelTeam(environment, { preload: queue !== null }),
    gitCache: new GitCache({
      dir: join(dataDir, "git"),
      githubWebUrl: readGitHubHost(environment).webUrl,
      environment,
      warn,
    }),
    operator: await readOperatorDefaults(environment),
    limits: readReviewLimits(environment),
    vulnerabilities: createOsvClient(environment),
    settings: readSettings(settingsSchema, environment),
  };
}
