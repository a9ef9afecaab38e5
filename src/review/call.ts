import { randomBytes } from "node:crypto";
import type { Model, ModelAnswer, ModelRequest, ModelTeam } from "../models/model.ts";
import type { Step } from "./result.ts";
import type { Workspace } from "./workspace.ts";

export function modelFor(role: string, team: ModelTeam, { request }: Workspace): Model {
  const { personaModels, commands, model } = request.config.settings;
  const own = Object.hasOwn(personaModels, role) ? personaModels[role] : null;
  return team.modelFor(role, own ?? commands.review.model ?? model);
}

/** Asks a model on behalf of a review, and records the step in the order in which calls began. */
export async function call<Value>(
  model: Model,
  question: ModelRequest<Value>,
  { request, ledger, startedAt }: Workspace,
): Promise<ModelAnswer<Value>> {
  request.signal?.throwIfAborted();
  request.onProgress?.({ type: "started", step: question.step });
  const place = ledger.callsBegun++;
  const began = performance.now();
  const answer = await model.ask({ ...question, signal: request.signal, budget: request.budget });
  const step: Step = {
    name: question.step,
    runId: `run_${randomBytes(4).toString("hex")}`,
    model: answer.model,
    outcome: answer.outcome === "failed" ? "skipped" : answer.outcome,
    startMs: Math.round(began - startedAt),
    ms: Math.round(performance.now() - began),
    usage: answer.usage,
    toolCalls: answer.toolCalls,
    error: answer.outcome === "failed" ? answer.error : null,
  };
  ledger.steps[place] = step;
  if (answer.toolsUnavailable)
    ledger.notices.push(`${answer.model} cannot use tools, so it read the diff alone.`);
  request.onProgress?.({ type: "finished", step });
  return answer;
}
