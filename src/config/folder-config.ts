import { CATEGORIES } from "../findings/finding.ts";
import type { Persona } from "../personas/persona.ts";
import { isWithin } from "../repository/paths.ts";
import type { Rule } from "../rules/rule.ts";
import { ruleAppliesTo } from "../rules/scope.ts";
import { compileGlob, globMatcher } from "../text/glob.ts";
import { contextFileEntries, personaEntries } from "./config-file.ts";
import { type Layer, levelOf, parentOf, relativeTo } from "./layer.ts";
import type { PathConfig } from "./repository-config.ts";

type Matcher = (path: string) => boolean;

/** What the cascade starts from. */
export interface Builtins {
  /** The profile's. */
  personas: Persona[];
  /** Those of other profiles, which config can switch on. */
  otherPersonas: Persona[];
  rules: Rule[];
}

/** A persona as one folder has it. */
export interface Seat {
  persona: Persona;
  enabled: boolean;
  blocking: boolean;
  globs: string[];
  reads: Matcher;
  instructions: string[];
}

/** The cascade worked out for one folder, so that a file costs only its glob matches. */
export interface FolderConfig extends Pick<PathConfig, "strictness" | "categories" | "guidance"> {
  ignore: { layer: Layer; glob: string; ignores: boolean; matches: Matcher }[];
  contextFiles: { path: string; description: string | null; inScope: Matcher }[];
  seats: Map<string, Seat>;
  rules: Map<string, Rule>;
}

/** One entry for the root and for each folder that has a layer. */
export function resolveFolders(layers: Layer[], builtins: Builtins): Map<string, FolderConfig> {
  const matcherFor = matcherCache();
  const seat = (persona: Persona, folder: string, enabled: boolean): [string, Seat] => [
    persona.name,
    {
      persona,
      enabled,
      blocking: persona.blocking,
      globs: persona.globs,
      reads: matcherFor(folder, persona.globs),
      instructions: [],
    },
  ];

  const resolve = (folder: string): FolderConfig => {
    const config: FolderConfig = {
      strictness: "balanced",
      categories: [...CATEGORIES],
      guidance: [],
      ignore: [],
      contextFiles: [],
      seats: new Map([
        ...builtins.personas.map((persona) => seat(persona, "", true)),
        ...builtins.otherPersonas.map((persona) => seat(persona, "", false)),
      ]),
      rules: new Map(builtins.rules.map((rule) => [rule.id.toLowerCase(), rule])),
    };
    const inherited = layers.filter((layer) => isWithin(folder, layer.folder));
    // A name has one prompt, so every persona is seated before any layer adjusts it.
    for (const layer of inherited) {
      for (const persona of layer.personas) config.seats.set(...seat(persona, layer.folder, true));
    }
    for (const layer of inherited) applyLayer(config, layer, (globs) => matcherFor(layer.folder, globs));
    applyRules(config, inherited);
    return config;
  };
  return new Map(
    [...new Set(["", ...layers.map(({ folder }) => folder)])].map((name) => [name, resolve(name)]),
  );
}

function applyLayer(config: FolderConfig, layer: Layer, matcher: (globs: string[]) => Matcher): void {
  const { values } = layer;
  config.strictness = values.strictness ?? config.strictness;
  config.categories = values.categories ?? config.categories;
  config.guidance.push(...[values.guidance ?? []].flat().filter(Boolean));
  for (const glob of values.ignore ?? []) {
    if (/^(#|!?$)/.test(glob)) continue;
    config.ignore.push({
      layer,
      glob,
      ignores: !glob.startsWith("!"),
      matches: matcher([glob.replace(/^!+/, "")]),
    });
  }
  for (const { path, description = null, scope = [] } of contextFileEntries(values)) {
    config.contextFiles.push({ path, description, inScope: matcher(scope) });
  }
  for (const [name, entry] of personaEntries(values)) {
    const seat = config.seats.get(name);
    if (!seat) continue;
    seat.enabled = entry.enabled ?? seat.enabled;
    seat.blocking = entry.blocking ?? seat.blocking;
    seat.globs = entry.globs ?? seat.globs;
    if (entry.globs) seat.reads = matcher(entry.globs);
    if (entry.instructions) seat.instructions.push(entry.instructions);
  }
}

/** A rule is off if its own folder or a later one disables it. A later folder can define it anew. */
function applyRules({ rules }: FolderConfig, layers: Layer[]): void {
  for (const level of Map.groupBy(layers, levelOf).values()) {
    for (const rule of level.flatMap((layer) => layer.rules)) rules.set(rule.id.toLowerCase(), rule);
    for (const id of level.flatMap(({ values }) => values.disabledRules ?? []))
      rules.delete(id.toLowerCase());
  }
}

/** Folders share the globs that they inherit, so each is compiled once. */
function matcherCache(): (folder: string, globs: string[]) => Matcher {
  const compiled = new Map<string, Matcher>();
  const compile = (glob: string): Matcher => {
    const matcher = compiled.get(glob) ?? compileGlob(glob);
    compiled.set(glob, matcher);
    return matcher;
  };
  return (folder, globs) => {
    const matches = globMatcher(globs, compile);
    return (path) => matches(relativeTo(folder, path));
  };
}

/** The config of the nearest folder that has one, from `path` upwards. */
export function nearestFolder(folders: Map<string, FolderConfig>, path: string): FolderConfig {
  let folder = path;
  while (folder !== "" && !folders.has(folder)) folder = parentOf(folder);
  return folders.get(folder) as FolderConfig;
}

export function configForPath(folder: FolderConfig, path: string): PathConfig {
  const { strictness, categories, guidance, ignore, contextFiles, seats, rules } = folder;
  const inScope = contextFiles.filter((file) => file.inScope(path));
  return {
    ignored: ignore.findLast(({ matches }) => matches(path))?.ignores ?? null,
    strictness,
    categories,
    personas: [...seats.values()]
      .filter(({ enabled, reads }) => enabled && reads(path))
      .map(({ persona, blocking, instructions }) => ({ name: persona.name, blocking, instructions })),
    guidance,
    contextFiles: [...new Map(inScope.map(({ inScope: _, ...file }) => [file.path, file])).values()],
    rules: [...rules.values()].filter((rule) => ruleAppliesTo(rule, path)),
  };
}
