import { z } from "zod";
import { hashOf } from "./hash.ts";
import { parameterSchema, strictSchema } from "./json-schema.ts";
import {
  type Model,
  type ModelRequest,
  type ModelSuccess,
  type ModelTeam,
  toolCallSchema,
  usageSchema,
} from "./model.ts";

/** Holds plain JSON. What `get` or `put` throws reaches the caller of `ask`. */
export interface AnswerStore {
  /** Null or undefined for an unknown key. */
  get(key: string): Promise<unknown>;
  put(key: string, answer: StoredAnswer): Promise<void>;
}

const storedAnswerSchema = z.object({
  step: z.string(),
  model: z.string(),
  outcome: z.enum(["ok", "retry", "fallback"]),
  json: z.unknown(),
  usage: usageSchema,
  toolCalls: z.array(toolCallSchema),
  toolsUnavailable: z.boolean(),
});
type StoredAnswer = z.infer<typeof storedAnswerSchema>;

/** Answers a request that succeeded before from the store, with the usage that it had then. */
export function rememberAnswers(team: ModelTeam, store: AnswerStore): ModelTeam {
  return { modelFor: (role, requested) => remembering(team.modelFor(role, requested), store) };
}

function remembering(model: Model, store: AnswerStore): Model {
  return {
    ...model,
    async ask(request) {
      request.signal?.throwIfAborted();
      const key = keyOf(request, model.name);
      const remembered = revive(await store.get(key), request);
      if (remembered) return remembered;
      const answer = await model.ask(request);
      if (answer.outcome !== "failed") {
        const { value: _, ...kept } = answer;
        await store.put(key, { step: request.step, ...kept });
      }
      return answer;
    },
  };
}

function keyOf(request: ModelRequest<unknown>, model: string): string {
  const { step, system, parts, answer, tools = [], scope } = request;
  const prompt = [system, ...parts.map((part) => part.text)];
  const offered = tools.map(({ name, description, parameters }) => [
    name,
    description,
    parameterSchema(parameters),
  ]);
  return hashOf([model, step, prompt, strictSchema(answer.schema), offered, scope]);
}

/** An answer that today's reader no longer accepts counts as missing, so the model is asked again. */
function revive<Value>(stored: unknown, request: ModelRequest<Value>): ModelSuccess<Value> | null {
  try {
    const { step: _, ...answer } = storedAnswerSchema.parse(stored);
    return { ...answer, value: request.answer.read(answer.json) };
  } catch {
    return null;
  }
}
