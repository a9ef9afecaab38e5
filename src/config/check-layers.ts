import type { Problem } from "../text/problem.ts";
import { withAllowedModels } from "./allowed-models.ts";
import { centralSwitches } from "./central-switches.ts";
import { contextFileEntries, PULL_REQUEST_KEYS, personaEntries } from "./config-file.ts";
import type { Builtins } from "./folder-config.ts";
import { type Layer, levelOf, problemAt } from "./layer.ts";
import { MAX_PROBLEMS_PER_FILE } from "./limits.ts";
import { didYouMean, type KeyPath, label, quoted } from "./read-fields.ts";
import { withSafeGlobs } from "./safe-globs.ts";

interface Surroundings {
  allowedModels: string[];
  builtins: Builtins;
  /** Null where there is no repository to look in. */
  paths: string[] | null;
}

/** Takes out of each layer what cannot hold beside the others, and adds a problem for it. */
export function checkLayers(layers: Layer[], { allowedModels, builtins, paths }: Surroundings): Layer[] {
  const known = [
    ...builtins.personas,
    ...builtins.otherPersonas,
    ...layers.flatMap((layer) => layer.personas),
  ];
  const personaNames = [...new Set(known.map(({ name }) => name))];
  const rules = [...builtins.rules, ...layers.flatMap((layer) => layer.rules)];
  const ruleIds = [...new Set(rules.map(({ id }) => id.toLowerCase()))];
  const files = paths && new Set(paths);
  const checked = layers
    .map(withoutMisplacedSettings)
    .map((layer) => withAllowedModels(layer, allowedModels))
    .map(withSafeGlobs)
    .map(centralSwitches(layers))
    .map((layer) => (files ? withExistingContextFiles(layer, files) : layer))
    .map((layer) => (layer.shared ? layer : withUnknownNamesReported(layer, personaNames, ruleIds)));
  return withoutClashes(checked, builtins);
}

function withoutMisplacedSettings(layer: Layer): Layer {
  if (layer.folder === "") return layer;
  const values = structuredClone(layer.values);
  const misplaced: KeyPath[] = [];
  for (const key of PULL_REQUEST_KEYS.filter((candidate) => candidate in values)) {
    misplaced.push([key]);
    delete values[key];
  }
  for (const [name, entry] of personaEntries(values).filter(([, { model }]) => model)) {
    misplaced.push(["personas", name, "model"]);
    delete entry.model;
  }
  const home =
    layer.origin === "central"
      ? "the config.yml at the top of this repository's central folder"
      : ".tribunal/config.yml at the repository's root";
  const warnings = misplaced.map((path) => {
    const message = `${label(path)} concerns the whole pull request, so a folder cannot set it. Move it to ${home}.`;
    return problemAt(layer, "warning", path, message);
  });
  return { ...layer, values, problems: [...layer.problems, ...warnings] };
}

function withExistingContextFiles(layer: Layer, files: Set<string>): Layer {
  const entries = contextFileEntries(layer.values);
  const missing = entries.filter(({ path }) => !files.has(path));
  if (missing.length === 0) return layer;
  const errors = (layer.shared ? [] : missing).map(({ path }) => {
    const inFolder = `${layer.folder}/${path}`;
    const hint = files.has(inFolder) ? ` Did you mean ${quoted(inFolder)}?` : "";
    const message = `The context file ${quoted(path)} does not exist. Give a file's path from the repository's root.${hint}`;
    return problemAt(layer, "error", ["contextFiles", path], message);
  });
  const contextFiles = entries.filter(({ path }) => files.has(path));
  return { ...layer, values: { ...layer.values, contextFiles }, problems: [...layer.problems, ...errors] };
}

function withUnknownNamesReported(layer: Layer, personaNames: string[], ruleIds: string[]): Layer {
  const report = (noun: string, key: string, names: string[], known: string[]): Problem[] =>
    names
      .filter((name) => !known.includes(name.toLowerCase()))
      .slice(0, MAX_PROBLEMS_PER_FILE)
      .map((name) => {
        const message = `There is no ${noun} ${quoted(name)}, so this has no effect.${didYouMean(name, known)}`;
        return problemAt(layer, "warning", [key, name], message);
      });
  const warnings = [
    ...report("persona", "personas", Object.keys(layer.values.personas ?? {}), personaNames),
    ...report("rule", "disabledRules", layer.values.disabledRules ?? [], ruleIds),
  ];
  return { ...layer, problems: [...layer.problems, ...warnings] };
}

/**
 * A rule's id is unique in its folder. A persona has one prompt in a review, so only the root may replace one.
 */
function withoutClashes(layers: Layer[], builtins: Builtins): Layer[] {
  const ruleFiles = new Map<string, string>();
  const personaNames = new Set([...builtins.personas, ...builtins.otherPersonas].map(({ name }) => name));
  return layers.map((layer) => {
    const problems = [...layer.problems];
    const refuse = (message: string): number => problems.push(problemAt(layer, "error", [], message));
    const rules = layer.rules.filter(({ id }) => {
      const key = `${levelOf(layer)}/${id.toLowerCase()}`;
      const first = ruleFiles.get(key);
      if (first === undefined) ruleFiles.set(key, layer.file);
      else refuse(`The rule ${quoted(id)} is already defined in ${quoted(first)}. Rename one of them.`);
      return first === undefined;
    });
    const personas = layer.personas.filter(({ name }) => {
      const clashes = layer.folder !== "" && personaNames.has(name);
      const remedy = `Rename the file, or give this folder ${label(["personas", name, "instructions"])}.`;
      if (clashes) refuse(`There is already a persona ${quoted(name)}. ${remedy}`);
      personaNames.add(name);
      return !clashes;
    });
    return { ...layer, rules, personas, problems };
  });
}
