import { type Environment, loadEnvironment, namesFromDotenv } from "../config/environment.ts";
import { PROVIDERS } from "../models/providers.ts";

const KEYS: string[] = ["GITHUB_TOKEN", ...Object.values(PROVIDERS).map(({ keyVariable }) => keyVariable)];

/** The environment of a command. `flags` holds the variables that its flags override. */
export async function commandEnvironment(flags: Environment = {}): Promise<Environment> {
  const environment = await loadEnvironment(process.cwd(), (message) =>
    console.error(`tribunal: ${message}`),
  );
  return {
    ...environment,
    ...Object.fromEntries(Object.entries(flags).filter(([, value]) => value !== undefined)),
  };
}

/** A project's `.env` may hold its own application's keys, which must not be spent unnoticed. */
export function announceDotenvKeys(environment: Environment): void {
  const keys = namesFromDotenv(environment).filter((name) => KEYS.includes(name));
  if (keys.length > 0) console.error(`tribunal: Read ${keys.join(", ")} from .env.`);
}
