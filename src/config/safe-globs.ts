import type { Rule } from "../rules/rule.ts";
import { expandBraces, MAX_GLOB_ALTERNATIVES } from "../text/glob.ts";
import { contextFileEntries, personaEntries } from "./config-file.ts";
import { type Layer, problemAt } from "./layer.ts";
import { MAX_GLOB_LENGTH, MAX_LIST_LENGTH } from "./limits.ts";
import { type KeyPath, quoted } from "./read-fields.ts";

/** Takes out the globs that could take long to match, along with the rule or persona that rests on one. */
export function withSafeGlobs(layer: Layer): Layer {
  const values = structuredClone(layer.values);
  const problems = [...layer.problems];
  const areSafe = (globs: string[], path: KeyPath): boolean => {
    const unsafe = globs.find(whyTooLarge);
    const isSafe = unsafe === undefined && globs.length <= MAX_LIST_LENGTH;
    const cause = unsafe
      ? `The pattern ${quoted(unsafe)} has ${whyTooLarge(unsafe)}`
      : `There are over ${MAX_LIST_LENGTH} patterns`;
    if (!isSafe)
      problems.push(problemAt(layer, "error", path, `${cause}, which is slow to match. Simplify it.`));
    return isSafe;
  };

  values.ignore &&= values.ignore.filter((glob) => areSafe([glob], ["ignore", glob]));
  values.contextFiles &&= contextFileEntries(values).filter(({ path, scope = [] }) =>
    areSafe(scope, ["contextFiles", path]),
  );
  for (const [name, entry] of personaEntries(values)) {
    if (!areSafe(entry.globs ?? [], ["personas", name, "globs"])) delete entry.globs;
  }
  const rules = layer.rules.filter((rule) => areSafe(globsOf(rule), []));
  const personas = layer.personas.filter(({ globs }) => areSafe(globs, []));
  return { ...layer, values, rules, personas, problems };
}

function globsOf({ paths, check }: Rule): string[] {
  return check.kind === "boundary" ? [...paths, ...check.forbidden] : paths;
}

function whyTooLarge(glob: string): string | null {
  if (glob.length > MAX_GLOB_LENGTH) return `over ${MAX_GLOB_LENGTH} characters`;
  return expandBraces(glob) ? null : `over ${MAX_GLOB_ALTERNATIVES} alternatives in braces`;
}
