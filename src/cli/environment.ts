import { type Environment, loadEnvironment } from "../config/environment.ts";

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
