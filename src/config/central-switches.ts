import { type ConfigFile, personaEntries } from "./config-file.ts";
import { type Layer, problemAt } from "./layer.ts";
import { type KeyPath, quoted } from "./read-fields.ts";
import { mergeSettings } from "./settings.ts";

/** Holds a repository's layer to what the central repository switched off for the whole of it. */
export function centralSwitches(layers: Layer[]): (layer: Layer) => Layer {
  const central = layers.filter(({ origin, folder }) => origin === "central" && folder === "");
  const { subsystems, commands } = mergeSettings(central);
  const off = {
    personas: namesThatAreOff(central.flatMap(({ values }) => personaEntries(values))),
    subsystems: namesThatAreOff(Object.entries(subsystems).map(([name, enabled]) => [name, { enabled }])),
    commands: namesThatAreOff(Object.entries(commands)),
    rules: new Set(central.flatMap(({ values }) => values.disabledRules ?? []).map((id) => id.toLowerCase())),
  };

  return (layer) => {
    if (layer.origin === "central" || layer.origin === "operator") return layer;
    const values: ConfigFile = structuredClone(layer.values);
    const problems = [...layer.problems];
    const staysOff = (isOff: boolean, name: string, path: KeyPath): boolean => {
      const message = `${quoted(name)} stays off, because the central repository switches it off. Ask for a change there.`;
      if (isOff) problems.push(problemAt(layer, "warning", path, message));
      return isOff;
    };
    for (const group of ["personas", "subsystems", "commands"] as const) {
      const entries: Record<string, boolean | { enabled?: boolean }> = values[group] ?? {};
      for (const [name, entry] of Object.entries(entries)) {
        const isOn = typeof entry === "boolean" ? entry : entry.enabled === true;
        if (staysOff(isOn && off[group].has(name), name, [group, name])) delete entries[name];
      }
    }
    const rules = layer.rules.filter(({ id }) => !staysOff(off.rules.has(id.toLowerCase()), id, []));
    const personas = layer.personas.filter(({ name }) => !staysOff(off.personas.has(name), name, []));
    return { ...layer, values, rules, personas, problems };
  };
}

/** The last entry that says on or off decides. */
function namesThatAreOff(entries: [string, { enabled?: boolean }][]): Set<string> {
  const last = new Map(entries.filter(([, { enabled }]) => enabled !== undefined));
  return new Set([...last].filter(([, { enabled }]) => !enabled).map(([name]) => name));
}
