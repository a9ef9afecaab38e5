import { PULL_REQUEST_KEYS, personaEntries } from "./config-file.ts";
import { isMapping } from "./keys.ts";
import type { Layer } from "./layer.ts";
import { MAX_REVIEWED_FILES } from "./limits.ts";
import type { CommandSettings, Filter, RepositorySettings } from "./repository-config.ts";

function defaultSettings(): RepositorySettings {
  const everything = (): Filter => ({ include: [], exclude: [] });
  const command = (): CommandSettings => ({ enabled: true, instructions: null, model: null });
  return {
    profile: "default",
    model: null,
    personaModels: {},
    maxComments: 20,
    maxFiles: MAX_REVIEWED_FILES,
    pullRequests: {
      automatic: true,
      drafts: false,
      onPush: true,
      labels: everything(),
      authors: everything(),
      branches: everything(),
      keywords: everything(),
    },
    output: {
      sections: {
        summary: "shown",
        findings: "shown",
        nits: "folded",
        files: "folded",
        walkthrough: "hidden",
        diagram: "hidden",
      },
      summaryOnly: false,
      updateSummary: false,
      prefix: null,
      footer: null,
      checkRun: true,
      fixPrompt: false,
      issues: "review",
      maxIssues: 5,
    },
    subsystems: {
      secrets: true,
      scanners: true,
      dependencies: true,
      rules: true,
      builtinRules: true,
      verifier: true,
      tools: true,
      memory: true,
    },
    commands: { review: command(), describe: command(), improve: command(), ask: command() },
  };
}

/** Later layers override earlier ones key by key; a list is replaced as a whole. */
export function mergeSettings(layers: Layer[]): RepositorySettings {
  return layers.map(settingsOf).reduce<unknown>(merge, defaultSettings()) as RepositorySettings;
}

/** What a layer says about the pull request as a whole, in the shape of `RepositorySettings`. */
export function settingsOf({ values }: Layer): Record<string, unknown> {
  const commands = Object.entries(values.commands ?? {}).map(([name, entry]) => [
    name,
    typeof entry === "boolean" ? { enabled: entry } : entry,
  ]);
  const models = personaEntries(values).flatMap(([name, { model }]) => (model ? [[name, model]] : []));
  return {
    ...Object.fromEntries(PULL_REQUEST_KEYS.map((key) => [key, values[key]])),
    commands: Object.fromEntries(commands),
    personaModels: Object.fromEntries(models),
  };
}

/** Overrides key by key, at any depth. */
export function merge(inherited: unknown, own: unknown): unknown {
  if (own === undefined) return inherited;
  if (!isMapping(inherited) || !isMapping(own)) return structuredClone(own);
  const overridden = Object.entries(own).map(([key, value]) => [key, merge(inherited[key], value)]);
  return { ...inherited, ...Object.fromEntries(overridden) };
}
