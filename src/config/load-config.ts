import { loadProfile, PROFILE_NAMES } from "../personas/profiles.ts";
import type { Snapshot } from "../repository/snapshot.ts";
import { builtinRules } from "../rules/pack.ts";
import type { Rule, RuleMode } from "../rules/rule.ts";
import { counted } from "../text/phrases.ts";
import type { Problem } from "../text/problem.ts";
import { checkLayers } from "./check-layers.ts";
import { centralFiles, repositoryFiles } from "./discover.ts";
import {
  type Builtins,
  configForPath,
  type FolderConfig,
  nearestFolder,
  resolveFolders,
} from "./folder-config.ts";
import { createLayer, type Layer, parentOf } from "./layer.ts";
import { MAX_PROBLEMS_PER_FILE } from "./limits.ts";
import type { OperatorDefaults } from "./operator-defaults.ts";
import { parseConfig } from "./parse-config.ts";
import { readPeers, unreadPeers } from "./peers/read-peers.ts";
import { parseOwnFile, readLayers } from "./read-layers.ts";
import type { RepositoryConfig } from "./repository-config.ts";
import { mergeSettings } from "./settings.ts";

type Demotions = Record<string, { from: RuleMode; to: RuleMode }>;

export interface ConfigSources {
  operator: OperatorDefaults;
  /** The base branch, never the pull request. Null where there is no repository. */
  base: Snapshot | null;
  central?: { snapshot: Snapshot; repositoryName: string } | null;
  /** Stands in for the root's config.yml. */
  override?: { file: string; bytes: Uint8Array } | null;
  /** The command line's flag, which wins over every file. */
  profile?: string | null;
  /** By rule id. Each holds only while the rule's file still says `from`. */
  demotions?: Demotions;
}

/** The configuration, with what explains it. */
export interface LoadedConfig extends RepositoryConfig {
  layers: Layer[];
  forFolder(path: string): FolderConfig;
  /** What another reviewer's files say that Tribunal does not follow. */
  notCarriedOver: Problem[];
}

export async function loadConfig(sources: ConfigSources): Promise<LoadedConfig> {
  const paths = (await sources.base?.listFiles()) ?? null;
  const unchecked = await readCascade(sources, paths ?? []);
  const builtins = builtinsOf(mergeSettings(unchecked.filter(({ folder }) => folder === "")).profile);
  const layers = checkLayers(unchecked, { allowedModels: sources.operator.allowedModels, builtins, paths });
  const settings = mergeSettings(layers);

  const inForce = (rules: Rule[]): Rule[] =>
    settings.subsystems.rules ? rules.map((rule) => demoted(rule, sources.demotions ?? {})) : [];
  const folders = resolveFolders(
    layers.map((layer) => ({ ...layer, rules: inForce(layer.rules) })),
    { ...builtins, rules: inForce(settings.subsystems.builtinRules ? builtins.rules : []) },
  );
  const seats = [...folders.values()].flatMap((folder) => [...folder.seats.values()]);
  const seated = new Set(seats.filter(({ enabled }) => enabled).map(({ persona }) => persona));

  // A team that wrote for another reviewer is told on a pull request only of files that are broken.
  const isNote = (layer: Layer, { level }: Problem): boolean =>
    layer.origin === "peer" && level === "warning";
  return {
    settings,
    personas: [...new Set(seats.map(({ persona }) => persona))].filter((persona) => seated.has(persona)),
    rules: [...new Set([...folders.values()].flatMap(({ rules }) => [...rules.values()]))],
    forPath: (path) => configForPath(nearestFolder(folders, parentOf(path)), path),
    forFolder: (path) => nearestFolder(folders, path),
    problems: layers.flatMap((layer) =>
      abridged(layer.problems.filter((problem) => !isNote(layer, problem))),
    ),
    layers,
    notCarriedOver: layers.flatMap((layer) => layer.problems.filter((problem) => isNote(layer, problem))),
  };
}

async function readCascade(sources: ConfigSources, paths: string[]): Promise<Layer[]> {
  const { operator, central, profile } = sources;
  const flag = { origin: "flag", file: "--profile", folder: "", shared: false } as const;
  const [centralLayers, repositoryLayers] = await Promise.all([
    central ? readCentral(central.snapshot, central.repositoryName) : [],
    readRepository(sources, paths),
  ]);
  return [
    ...operator.layers,
    ...centralLayers,
    ...repositoryLayers,
    ...(profile ? [createLayer(flag, { values: { profile: loadProfile(profile).name } })] : []),
  ];
}

async function readCentral(snapshot: Snapshot, repositoryName: string): Promise<Layer[]> {
  return readLayers(snapshot, centralFiles(await snapshot.listFiles(), repositoryName), parseOwnFile);
}

async function readRepository({ base, override }: ConfigSources, paths: string[]): Promise<Layer[]> {
  const files = repositoryFiles(paths);
  const isOwn = override || files.some(({ kind }) => kind !== "stray");
  if (base && !isOwn)
    return [...(await readPeers(base, paths)), ...(await readLayers(base, files, parseOwnFile))];
  const kept = override ? files.filter(({ kind, folder }) => kind !== "config" || folder !== "") : files;
  const layers = base ? [...(await readLayers(base, kept, parseOwnFile)), ...unreadPeers(paths)] : [];
  if (!override) return layers;
  const place = { origin: "repository", file: override.file, folder: "", shared: false } as const;
  return [parseConfig(place, override.bytes), ...layers];
}

function builtinsOf(profile: string): Builtins {
  const { personas } = loadProfile(profile);
  const others = PROFILE_NAMES.filter((name) => name !== profile).flatMap(
    (name) => loadProfile(name).personas,
  );
  const otherPersonas = others.filter((other) => personas.every(({ name }) => name !== other.name));
  return { personas, otherPersonas, rules: builtinRules() };
}

function demoted(rule: Rule, demotions: Demotions): Rule {
  const demotion = demotions[rule.id];
  return demotion?.from === rule.mode ? { ...rule, mode: demotion.to } : rule;
}

/** One file's problems in the order of its lines. Where there are too many, errors go first. */
function abridged(problems: Problem[]): Problem[] {
  const errorsFirst = problems.toSorted((a, b) => a.level.localeCompare(b.level));
  const shown = errorsFirst.slice(0, MAX_PROBLEMS_PER_FILE).sort((a, b) => (a.line ?? 0) - (b.line ?? 0));
  const next = errorsFirst[MAX_PROBLEMS_PER_FILE];
  if (!next) return shown;
  const message = `The file has ${counted(problems.length - shown.length, "more problem")}. Mend those above first.`;
  return [...shown, { ...next, line: null, message }];
}
