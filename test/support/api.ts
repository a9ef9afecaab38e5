import { onTestFinished } from "vitest";
import { type Role, startService } from "../../src/server.ts";
import { databaseEnvironment } from "./database.ts";
import { memoryLogging } from "./logging.ts";
import { ADMIN_TOKEN } from "./tribunal.ts";

export const UPLOAD_TOKEN = ["stand", "in", "upload", "token"].join("-");

/** Calls the REST API of a service, as the admin unless told otherwise. */
export const apiOf =
  ({ url }: { url: string }, token: string | null = ADMIN_TOKEN) =>
  async (route: string, body?: string | Buffer, headers: Record<string, string> = {}) => {
    const [method, path] = route.startsWith("/") ? ["GET", route] : route.split(" ");
    const response = await fetch(`${url}/api/v1${path}`, {
      method: method!,
      headers: { ...headers, ...(token && { authorization: `Bearer ${token}` }) },
      body: body === undefined ? null : Buffer.from(body),
    });
    const text = await response.text();
    return { status: response.status, json: text ? JSON.parse(text) : null };
  };

/** One more process, on a new database unless `env` names one. */
export async function startProcess(role: Role, env: Record<string, string | undefined> = {}) {
  const database = env.DATA_DIR ? {} : await databaseEnvironment();
  const environment = { ...database, ADMIN_TOKEN, HOST: "127.0.0.1", PORT: "0", ...env };
  const service = await startService({ environment, role, logging: memoryLogging() });
  onTestFinished(service.stop);
  return { ...service, environment };
}
