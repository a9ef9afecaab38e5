import { setImmediate } from "node:timers/promises";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { loadConfig } from "../../src/config/load-config.ts";
import { readOperatorDefaults } from "../../src/config/operator-defaults.ts";
import { parseDiff } from "../../src/diff/parse-diff.ts";
import type { ModelTeam } from "../../src/models/model.ts";
import { NO_MEMORY } from "../../src/review/request.ts";
import { review } from "../../src/review/review.ts";
import { claim } from "../support/script.ts";

const PATHS = ["one/a.js", "two/b.js", "three/c.js"];
const DIFF = PATHS.map(
  (path) => `--- /dev/null\n+++ b/${path}\n@@ -0,0 +1 @@\n+divide(${"x, ".repeat(1100)});\n`,
);

/** Every call has a cost, a model and a complaint of its own, and takes as many turns as `delays` says. */
function team(delays: number[]): ModelTeam {
  let calls = 0;
  const ask = async ({ step, parts, answer }: any): Promise<any> => {
    const path =
      PATHS.find((one) => parts.some(({ text }: any) => text.includes(`<file path="${one}"`))) ?? "";
    for (let turns = delays[calls++ % delays.length]!; turns > 0; turns--) await setImmediate();
    const record = {
      model: `${step} of ${path}`,
      usage: { inputTokens: 1, cachedTokens: 0, outputTokens: 1, costUsd: (step + path).length / 1000 },
      toolCalls: [],
      toolsUnavailable: true,
    };
    if (step === "verifier") return { ...record, outcome: "failed", kind: "refused", error: path };
    const findings = step === "specialist/logic" ? [claim({ path, line: 1, quote: "divide(" }), {}] : [];
    const json = { findings, summary: "Divides." };
    return { ...record, outcome: "ok", json, value: answer.read(json) };
  };
  return { modelFor: (name) => ({ name, promptTokens: 3600, ask }) };
}

test("a result is the same in whatever order the calls finish", async () => {
  const config = await loadConfig({ operator: await readOperatorDefaults({}), base: null });
  const files = parseDiff(Buffer.from(DIFF.join("")));
  const change = { title: "", description: "", linkedIssues: [], headSha: null, files, unlistedFiles: 0 };
  const resultAfter = async (delays: number[]) => {
    const given = {
      id: "rev_test",
      pullNumber: null,
      revisions: null,
      memory: NO_MEMORY,
      maxTokens: 400_000,
    };
    const result = await review({ ...given, change, config, models: team(delays) });
    const timeless = (key: string, value: unknown) => (/^(ms|startMs|runId)$/.test(key) ? undefined : value);
    return JSON.parse(JSON.stringify(result, timeless));
  };

  const expected = await resultAfter([0]);
  expect(expected.steps).toHaveLength(6 * PATHS.length + PATHS.length + 1);
  await fc.assert(
    fc.asyncProperty(fc.array(fc.nat(40), { minLength: 5 }), async (delays) => {
      expect(await resultAfter(delays)).toEqual(expected);
    }),
    { numRuns: 15 },
  );
});
