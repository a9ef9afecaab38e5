/** The parts of a request that a call can do without, and how a server's refusal names each. */
const REFUSALS = {
  temperature: /temperature/i,
  stream_options: /stream_options|include_usage/i,
  max_completion_tokens: /max_completion_tokens|in the completion|\d output tokens/i,
  max_tokens: /max_(output_)?tokens|in the completion|\d output tokens/i,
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
