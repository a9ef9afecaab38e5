import { type Model, sumUsage } from "./model.ts";

/** A cap holds for every model, and a fallback would hide a wrong key from the operator for good. */
const FINAL_FAILURES = ["budget", "credentials"];

/** Asks `fallback` from the start when `primary` fails: one model's reasoning means nothing to another. */
export function withFallback(primary: Model, fallback: Model): Model {
  return {
    ...primary,
    async ask(request) {
      const first = await primary.ask(request);
      if (first.outcome !== "failed" || FINAL_FAILURES.includes(first.kind)) return first;
      const second = await fallback.ask(request);
      const both = {
        // A model that never answered cost nothing, whatever its price.
        usage: first.usage.inputTokens === 0 ? second.usage : sumUsage([first.usage, second.usage]),
        toolCalls: [...first.toolCalls, ...second.toolCalls],
      };
      return second.outcome === "failed"
        ? { ...second, ...both, error: `${first.error} The fallback failed too: ${second.error}` }
        : { ...second, ...both, outcome: "fallback" };
    },
  };
}
