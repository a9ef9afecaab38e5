import type { Services } from "../jobs/services.ts";
import type { Logging } from "../logging.ts";
import type { Database } from "../store/schema.ts";

/** What the routes for people and scripts work with. */
export interface Web extends Services {
  db: Database;
  logging: Logging;
  adminToken: string;
}
