import { onTestFinished } from "vitest";
import { loadConfig } from "../../src/config/load-config.ts";
import { readOperatorDefaults } from "../../src/config/operator-defaults.ts";
import { createModelTeam } from "../../src/models/team.ts";
import { readLocalChange } from "../../src/repository/local.ts";
import { NO_MEMORY, type ReviewRequest } from "../../src/review/request.ts";
import { review } from "../../src/review/review.ts";
import { createRepository, type Files } from "./git.ts";
import { type ProtocolName, startModelServer } from "./model-server.ts";
import { ORDERS, type Script, scripted } from "./script.ts";

interface Options extends Partial<ReviewRequest> {
  base?: Files;
  head?: Files;
  script?: Script;
  protocol?: ProtocolName;
  env?: Record<string, string>;
  description?: string;
}

/** Reviews a change in a real repository with a scripted model, and gives the result and the model's calls. */
export async function reviewChange(options: Options = {}) {
  const {
    base = {},
    head = { "src/orders.js": ORDERS },
    script,
    protocol,
    env,
    description = "",
    ...request
  } = options;
  const server = await startModelServer({ answer: scripted(script) });
  onTestFinished(server.close);
  const repository = createRepository();
  const baseSha = repository.commit(base);
  repository.commit(head);
  const { revisions, baseTip, ...change } = await readLocalChange(repository.dir, baseSha);
  const environment = { ...server.env(protocol), ...env };

  const result = await review({
    id: "rev_test",
    pullNumber: 7,
    change: { ...change, description, linkedIssues: [], unlistedFiles: 0 },
    revisions: { ...revisions, baseTip },
    config: await loadConfig({ operator: await readOperatorDefaults(environment), base: baseTip }),
    models: createModelTeam(environment),
    memory: NO_MEMORY,
    maxTokens: 400_000,
    ...request,
  });
  const callsTo = (step: string) =>
    server.calls.filter((call) => call.step.replace("specialist/", "") === step);
  return { ...result, result, server, callsTo };
}

export const lines = (count: number, text = (number: number) => `step(${number});`) =>
  Array.from({ length: count }, (_, index) => `${text(index + 1)}\n`).join("");
