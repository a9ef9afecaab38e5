import { isMapping } from "./keys.ts";
import { type Layer, problemAt } from "./layer.ts";
import { type KeyPath, quoted } from "./read-fields.ts";

/** Takes out every model that the operator has not allowed, and says so. */
export function withAllowedModels(layer: Layer, allowed: string[]): Layer {
  const values = structuredClone(layer.values);
  const problems = [...layer.problems];
  const holders: [KeyPath, unknown][] = [
    [[], values],
    ...(["personas", "commands"] as const).flatMap((group) =>
      Object.entries(values[group] ?? {}).map(([name, entry]): [KeyPath, unknown] => [[group, name], entry]),
    ),
  ];
  for (const [path, holder] of holders) {
    if (!isMapping(holder) || typeof holder.model !== "string") continue;
    const wanted = holder.model;
    holder.model = allowed.find((model) => model.toLowerCase() === wanted.toLowerCase());
    if (holder.model !== undefined) continue;
    delete holder.model;
    const choice = allowed.length > 0 ? `Choose one of ${allowed.join(", ")}` : "Remove it";
    const message = `The model ${quoted(wanted)} is not on the operator's allowed list. ${choice}, or ask the operator to add it to TRIBUNAL_ALLOWED_MODELS.`;
    // Another reviewer's models were never meant for this operator's list.
    problems.push(
      problemAt(layer, layer.origin === "peer" ? "warning" : "error", [...path, "model"], message),
    );
  }
  return { ...layer, values, problems };
}
