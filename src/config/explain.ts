import { isWithin } from "../repository/paths.ts";
import type { Problem } from "../text/problem.ts";
import { contextFileEntries, personaEntries } from "./config-file.ts";
import type { Seat } from "./folder-config.ts";
import { isMapping } from "./keys.ts";
import type { Layer } from "./layer.ts";
import type { LoadedConfig } from "./load-config.ts";
import type { KeyPath } from "./read-fields.ts";
import { settingsOf } from "./settings.ts";

/** `from` is a file and line, a variable, a flag or `default`. A list that adds up has an entry for each item. */
export interface EffectiveValue {
  key: string;
  value: unknown;
  from: string;
}

export interface Explanation {
  path: string;
  values: EffectiveValue[];
  problems: Problem[];
  notCarriedOver: Problem[];
}

/** What holds for a file, or throughout a folder, and where each value came from. */
export function explainConfig(config: LoadedConfig, path: string, isFolder: boolean): Explanation {
  const layers = config.layers.filter(({ folder }) => isWithin(path, folder));
  const folder = config.forFolder(path);
  const file = isFolder ? null : config.forPath(path);
  const lastToSet = (key: "strictness" | "categories"): string =>
    origin(
      layers.findLast(({ values }) => values[key] !== undefined),
      [key],
    );
  const rules = file?.rules ?? [...folder.rules.values()];
  const contextFiles = layers
    .flatMap((layer) => contextFileEntries(layer.values).map((entry) => ({ layer, entry })))
    .filter(({ entry }) => file?.contextFiles.some((used) => used.path === entry.path) ?? true)
    .map(({ layer, entry }) => ({
      key: "contextFiles",
      value: entry,
      from: origin(layer, ["contextFiles", entry.path]),
    }));
  const decidingPattern = folder.ignore.findLast(({ matches }) => matches(path));

  const values = [
    ...settingValues(config.settings, [], layers),
    { key: "strictness", value: folder.strictness, from: lastToSet("strictness") },
    { key: "categories", value: folder.categories, from: lastToSet("categories") },
    ...addedUp(layers, "guidance"),
    ...contextFiles,
    ...addedUp(layers, "ignore"),
    ...(file
      ? [
          {
            key: "ignored",
            value: file.ignored,
            from: origin(decidingPattern?.layer, ["ignore", decidingPattern?.glob ?? ""]),
          },
        ]
      : []),
    ...[...folder.seats.values()].flatMap((seat) => personaValues(seat, layers, file && path)),
    ...rules.map(({ id, mode, file: from }) => ({ key: `rules.${id}`, value: mode, from })),
    ...addedUp(layers, "disabledRules"),
  ];
  return { path, values, problems: config.problems, notCarriedOver: config.notCarriedOver };
}

function settingValues(value: unknown, path: string[], layers: Layer[]): EffectiveValue[] {
  if (isMapping(value)) {
    return Object.entries(value).flatMap(([key, inner]) => settingValues(inner, [...path, key], layers));
  }
  const valueIn = (layer: Layer): unknown =>
    path.reduce<unknown>((inner, key) => (isMapping(inner) ? inner[key] : undefined), settingsOf(layer));
  const written = path[0] === "personaModels" ? ["personas", ...path.slice(1), "model"] : path;
  const layer = layers.findLast((candidate) => valueIn(candidate) !== undefined);
  return [{ key: written.join("."), value, from: origin(layer, written) }];
}

function personaValues(seat: Seat, layers: Layer[], filePath: string | null): EffectiveValue[] {
  const { name } = seat.persona;
  const defined = layers.findLast(({ personas }) => personas.includes(seat.persona));
  const adjustments = layers.flatMap((layer) =>
    personaEntries(layer.values).flatMap(([other, entry]) => (other === name ? [{ layer, entry }] : [])),
  );
  const field = (key: "enabled" | "blocking" | "globs", value: unknown): EffectiveValue => {
    const layer = adjustments.findLast(({ entry }) => entry[key] !== undefined)?.layer ?? defined;
    return { key: `personas.${name}.${key}`, value, from: origin(layer, ["personas", name, key]) };
  };
  if (!seat.enabled) return [field("enabled", false)];
  const instructions = adjustments.flatMap(({ layer, entry: { instructions: value } }) =>
    value
      ? [
          {
            key: `personas.${name}.instructions`,
            value,
            from: origin(layer, ["personas", name, "instructions"]),
          },
        ]
      : [],
  );
  const globs = field("globs", seat.globs);
  return [
    field("enabled", true),
    field("blocking", seat.blocking),
    globs,
    ...(filePath
      ? [{ key: `personas.${name}.readsFile`, value: seat.reads(filePath), from: globs.from }]
      : []),
    ...instructions,
  ];
}

function addedUp(layers: Layer[], key: "guidance" | "ignore" | "disabledRules"): EffectiveValue[] {
  return layers.flatMap((layer) =>
    [layer.values[key] ?? []].flat().map((value) => ({ key, value, from: origin(layer, [key, value]) })),
  );
}

function origin(layer: Layer | undefined, path: KeyPath): string {
  if (!layer) return "default";
  const line = layer.lineOf(path);
  return line === null ? layer.file : `${layer.file}:${line}`;
}
