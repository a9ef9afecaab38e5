import { z } from "zod";
import { instruction } from "./instructions.ts";
import type { Model } from "./model.ts";

const PROBE_TIMEOUT_SECONDS = 60;
const answerSchema = z.object({ ok: z.boolean() });

/** Makes one tiny call. Gives what is wrong and how to mend it, or null if the model answers. */
export async function probeModel(model: Model): Promise<string | null> {
  const signal = AbortSignal.timeout(PROBE_TIMEOUT_SECONDS * 1000);
  try {
    const answer = await model.ask({
      step: "probe",
      system: instruction("probe"),
      parts: [{ text: "Are you there?" }],
      answer: { name: "probe", schema: answerSchema, read: (json) => answerSchema.parse(json) },
      signal,
    });
    if (answer.outcome === "failed") return answer.error;
    if (answer.outcome !== "fallback") return null;
    return `${model.name} failed, and only the fallback ${answer.model} answered. Check the model's name and address.`;
  } catch (error) {
    if (!signal.aborted) throw error;
    return `${model.name} did not answer within ${PROBE_TIMEOUT_SECONDS} s. Check its address and the network.`;
  }
}
