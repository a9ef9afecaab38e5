import { onTestFinished } from "vitest";
import { z } from "zod";
import type { ModelRequest, Tool } from "../../src/models/model.ts";
import { createModelTeam } from "../../src/models/team.ts";
import {
  type ModelServerOptions,
  type ProtocolName,
  type ScriptedAnswer,
  startModelServer,
} from "../support/model-server.ts";

const schema = z.object({
  findings: z.array(z.object({ title: z.string().min(1), line: z.int().positive().nullable() })),
});

export const ANSWER = { findings: [{ title: "Off by one", line: 3 }] };
export const GOOD = { json: ANSWER };

export function request(overrides: Partial<ModelRequest<unknown>> = {}): ModelRequest<unknown> {
  return {
    step: "specialist/logic",
    system: "Review the change.",
    parts: [{ text: "The pull request.", endsSharedPrefix: true }, { text: "Look at logic." }],
    answer: { name: "findings", schema, read: (json) => schema.parse(json) },
    ...overrides,
  };
}

export function readTool(read = (path: string) => `content of ${path}`): Tool {
  const parameters = z.object({ path: z.string(), startLine: z.int().optional() });
  return {
    name: "read_file",
    description: "Reads a file.",
    parameters,
    run: async (input) => read(parameters.parse(input).path),
  };
}

export function reading(...paths: string[]): ScriptedAnswer {
  return { toolCalls: paths.map((path) => ({ name: "read_file", input: { path } })) };
}

/** Gives the answers in order, and the last one ever after. */
export function inTurn(...answers: ScriptedAnswer[]) {
  let index = 0;
  return () => answers[Math.min(index++, answers.length - 1)]!;
}

export async function serve(answer: ModelServerOptions["answer"]) {
  const server = await startModelServer({ answer });
  onTestFinished(() => server.close());
  return server;
}

export async function setUp(protocol: ProtocolName, answer: ModelServerOptions["answer"], settings = {}) {
  const server = await serve(answer);
  const team = createModelTeam({ ...server.env(protocol), ...settings })!;
  return { server, team, model: team.modelFor("logic") };
}
