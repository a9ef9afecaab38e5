import { createHash, randomBytes, timingSafeEqual } from "node:crypto";
import { mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { Environment } from "../config/environment.ts";
import type { Logging } from "../logging.ts";
import { keepFirstValue } from "../store/instance-values.ts";
import type { Store } from "../store/store.ts";

/** ADMIN_TOKEN, or one made on first start. The log says where it is, never what it is. */
export async function resolveAdminToken(
  environment: Environment,
  { db, dataDir }: Store,
  { log, addSecret }: Logging,
): Promise<{ token: string; path: string | null }> {
  if (environment.ADMIN_TOKEN) return { token: environment.ADMIN_TOKEN, path: null };
  const token = await keepFirstValue(db, "admin_token", newToken());
  addSecret(token);
  const path = join(dataDir, "admin-token");
  await mkdir(dataDir, { recursive: true, mode: 0o700 });
  await writeFile(path, `${token}\n`, { mode: 0o600 });
  log.info(`ADMIN_TOKEN is not set. The dashboard's token is in ${path}.`);
  return { token, path };
}

export function newToken(): string {
  return randomBytes(32).toString("base64url");
}

/** Takes the same time wherever the two differ, and whatever their lengths. */
export function isSameToken(given: string, expected: string): boolean {
  const digest = (text: string): Buffer => createHash("sha256").update(text).digest();
  return timingSafeEqual(digest(given), digest(expected));
}
