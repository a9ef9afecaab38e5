import { z } from "zod";
import { usageSchema } from "../../models/model.ts";
import { type Result, resultSchema, type Step } from "../../review/result.ts";
import { shorten } from "../../text/phrases.ts";
import { readMarker, withMarker } from "./marker.ts";

const KIND = "meta";
/** For the specialists, and again for the steps. */
const MAX_LIST_LENGTH = 8_000;
const MAX_NAME_LENGTH = 100;

const { shape } = resultSchema;
const manifestSchema = z.object({
  schema: shape.schema,
  reviewId: shape.id,
  headSha: shape.headSha,
  verdict: shape.verdict,
  specialists: shape.specialists,
  steps: z.array(
    shape.steps.element
      .pick({ name: true, runId: true, model: true, outcome: true, ms: true })
      .extend(usageSchema.shape),
  ),
  /** Steps left out for length. `usage` still covers them. */
  omittedSteps: z.number(),
  evidence: shape.evidence,
  usage: usageSchema,
});
export type Manifest = z.infer<typeof manifestSchema>;

/** Adds the record of how a review was made. It holds no code and no error text. */
export function withManifest(body: string, result: Result): string {
  const specialists = Object.entries(result.specialists).map(([name, { model, outcome, ms }]) => {
    const specialist = { model: model && shorten(model, MAX_NAME_LENGTH), outcome, ms: Math.round(ms) };
    return [shorten(name, MAX_NAME_LENGTH), specialist] as const;
  });
  const telling = new Set(fitting(result.steps.toSorted(mostTellingFirst), describeStep));
  const manifest: Manifest = {
    schema: result.schema,
    reviewId: result.id,
    headSha: result.headSha,
    verdict: result.verdict,
    specialists: Object.fromEntries(fitting(specialists, (entry) => entry)),
    steps: result.steps.filter((step) => telling.has(step)).map(describeStep),
    omittedSteps: result.steps.length - telling.size,
    evidence: result.evidence,
    usage: result.usage,
  };
  return withMarker(body, KIND, manifest);
}

export function readManifest(body: string): Manifest | null {
  return readMarker(body, KIND, manifestSchema);
}

function describeStep({ name, runId, model, outcome, ms, usage }: Step): Manifest["steps"][number] {
  return {
    name: shorten(name, MAX_NAME_LENGTH),
    runId,
    model: shorten(model, MAX_NAME_LENGTH),
    outcome,
    ms: Math.round(ms),
    ...usage,
    costUsd: usage.costUsd === null ? null : Number(usage.costUsd.toFixed(6)),
  };
}

/** The lead and whatever went wrong say more than the hundredth call that went well. */
function mostTellingFirst(a: Step, b: Step): number {
  const rank = (step: Step): number => (step.name === "lead" ? 0 : step.outcome === "ok" ? 2 : 1);
  return rank(a) - rank(b);
}

function fitting<Item>(items: Item[], describe: (item: Item) => unknown): Item[] {
  let length = 0;
  return items.filter((item) => {
    length += JSON.stringify(describe(item)).length;
    return length <= MAX_LIST_LENGTH;
  });
}
