import type { Endpoint } from "./endpoint.ts";
import type { Feature } from "./features.ts";

/** What is not worth trying with this model. Refusals add to the set. */
export function knownToLack(endpoint: Endpoint): Set<Feature> {
  const lacks = new Set(endpoint.provider.lacks);
  if (gptVersion(endpoint.id) >= 5 || /(^|\/)(o\d|claude-)/.test(endpoint.id)) lacks.add("temperature");
  if (!cachesAtMarkers(endpoint)) lacks.add("cache_markers");
  return lacks;
}

/** True where only marked prefixes are shared, and calls that start together would each pay to write one. */
function cachesAtMarkers({ prefix, protocol, id }: Endpoint): boolean {
  if (protocol === "messages") return true;
  if (prefix === "openrouter") return id.startsWith("anthropic/");
  return (protocol === "responses" || prefix === "azure") && gptVersion(id) >= 5.6;
}

function gptVersion(id: string): number {
  return Number(/(?:^|\/)gpt-(\d(?:\.\d)?)(?!\d)/.exec(id)?.[1] ?? 0);
}

/** The shortest shared prefix that the model caches and that is worth a wait. */
export function minSharedTokens({ id }: Endpoint): number {
  return /haiku-4|opus-4[-.][56]/.test(id) ? 4096 : 1024;
}
