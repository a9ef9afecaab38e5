import type { Endpoint } from "./endpoint.ts";

/** The parts of a request that a call can do without, and how a server's refusal names each. */
const REFUSALS = {
  temperature: /temperature/i,
  stream_options: /stream_options|include_usage/i,
  max_completion_tokens: /max_completion_tokens/i,
  max_tokens: /max_(output_)?tokens/i,
  cache_markers: /cache_control|prompt_cache/i,
  encrypted_reasoning: /encrypted.content/i,
  format_with_tools:
    /^(?=.*(response.format|json.mode|json.schema|mime.type))(?=.*(\btools?\b|function.call))/is,
  json_schema: /json.schema|response.format|output_config|text\.format|structured.output/i,
  json_object: /json.object|json.mode|response.format/i,
  tools: /\btools?\b|tool.(choice|call|use)|function.call/i,
};
export type Feature = keyof typeof REFUSALS;

/** Which of the features that a request used does this 400 complain of? */
export function refusedFeature(complaint: string, used: ReadonlySet<Feature>): Feature | null {
  const features = Object.keys(REFUSALS) as Feature[];
  return features.find((feature) => used.has(feature) && REFUSALS[feature].test(complaint)) ?? null;
}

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
