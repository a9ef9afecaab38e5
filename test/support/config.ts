import { type ConfigSources, loadConfig } from "../../src/config/load-config.ts";
import { readOperatorDefaults } from "../../src/config/operator-defaults.ts";
import { memorySnapshot } from "./snapshot.ts";

type Files = Record<string, string | Uint8Array>;
type Options = Partial<Omit<ConfigSources, "central">> & { central?: Files; env?: Record<string, string> };

/** The config of the repository `shop` that holds these files. */
export async function configOf(files: Files, { central, env = {}, ...sources }: Options = {}) {
  return loadConfig({
    operator: await readOperatorDefaults(env),
    base: memorySnapshot(files),
    central: central && { snapshot: memorySnapshot(central), repositoryName: "shop" },
    ...sources,
  });
}
