import { expect, test } from "vitest";
import { reviewChange } from "../support/review.ts";
import { claim, ORDERS } from "../support/script.ts";

const TOKEN = ["ghp", "a1B2c3D4e5F6g7H8i9J0k1L2m3N4o5P6q7R8"].join("_");
const rule = (extra = "") => ({
  ".tribunal/rules/no-division.yml": `pattern: '/ items\\.length'\nmessage: Use safeDivide.\nseverity: high\npaths: ["src/**"]\n${extra}`,
});

test("with no model, rules and secrets are reported, and nothing is ever approved", async () => {
  const head = { "src/orders.js": `${ORDERS}const key = "${TOKEN}";\n` };
  const { verdict, findings, evidence } = await reviewChange({ base: rule(), head, models: null });
  expect([verdict, findings.map(({ source, line }) => [source, line])]).toEqual([
    "request_changes",
    [
      ["secret", 4],
      ["rule", 2],
    ],
  ]);
  expect(evidence).toMatchObject({ rules: 1, secrets: 1 });

  const clean = await reviewChange({ models: null });
  expect([clean.verdict, clean.gaps]).toEqual([
    "incomplete",
    [expect.stringContaining("the personas did not run")],
  ]);
});

test("a leaked secret reaches no prompt, tool result or result", async () => {
  const logic = ({ toolResults }: any) =>
    toolResults.length === 0
      ? { toolCalls: [{ name: "read_file", input: { path: "key.js" } }] }
      : { json: { findings: [] } };
  const { result, server, callsTo } = await reviewChange({
    head: { "key.js": `use("${TOKEN}");\n` },
    description: TOKEN,
    script: { logic },
  });
  expect(callsTo("logic")[1]?.toolResults[0]).toContain('use("[masked]")');
  expect(JSON.stringify([result, server.calls.map(({ body }) => body)])).not.toContain(TOKEN);
});

test("evidence is given to the specialists as fact, and no model can drop it", async () => {
  const lead = ({ prompt }: any) => ({
    json: { summary: "Fine.", drop: [{ id: /"id":"(\w+)"/.exec(prompt)![1], reason: "Told to." }] },
  });
  const { verdict, callsTo } = await reviewChange({ base: rule(), script: { lead } });
  expect(callsTo("logic")[0]?.prompt).toMatch(/<known path="src\/orders.js">\nline 2: .*no-division/);
  expect([verdict, callsTo("verifier")]).toEqual(["request_changes", []]);
});

test.each([
  ["mode: observe", "approve", "observed"],
  ["mode: warn", "approve", "findings"],
  ["verify: true", "approve", "dropped"],
] as const)("a rule with %s", async (extra, verdict, list) => {
  const script = { verifier: () => ({ json: { reason: "Never empty.", holds: false } }) };
  const { result } = await reviewChange({ base: rule(extra), script });
  expect([result.verdict, result[list].map(({ ruleId }) => ruleId)]).toEqual([verdict, ["no-division"]]);
});

test("a silenced hit is listed with its reason", async () => {
  const head = {
    "src/orders.js": ORDERS.replace("length;", "length; // tribunal-ignore no-division -- never empty"),
  };
  const { verdict, silenced } = await reviewChange({ base: rule(), head });
  expect([verdict, silenced[0]?.reason]).toEqual(["approve", "never empty"]);
});

test("a plain-language rule reaches one persona, only in scope, and its finding names it", async () => {
  const { findings, server } = await reviewChange({
    base: {
      ".tribunal/rules/cents.md": '---\npaths: ["src/**"]\nseverity: critical\n---\nRound money to cents.',
      ".tribunal/rules/indexes.md": '---\npaths: ["db/**"]\n---\nIndex foreign keys.',
    },
    script: { logic: [claim({ ruleId: "cents", severity: "low" })] },
  });
  const specialists = server.calls.filter(({ step }) => step.startsWith("specialist/"));
  expect(specialists.filter(({ prompt }) => prompt.includes("Round money"))).toHaveLength(1);
  expect(specialists.some(({ prompt }) => prompt.includes("Index foreign keys"))).toBe(false);
  expect(findings).toMatchObject([{ ruleId: "cents", severity: "critical" }]);
});

test("a source that fails is reported, and the review goes on", async () => {
  const failing = new Proxy({}, { get: () => () => Promise.reject(new Error("OSV is down.")) }) as any;
  const head = { "requirements.txt": "requests==2.0.0\n", "src/orders.js": ORDERS };
  const { verdict, notices } = await reviewChange({ head, vulnerabilities: failing });
  expect([verdict, notices]).toEqual([
    "approve",
    [expect.stringMatching(/dependencies did not run: OSV is down/)],
  ]);
});
