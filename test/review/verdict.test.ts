import { describe, expect, test } from "vitest";
import { createBudget } from "../../src/models/budget.ts";
import { reconsider } from "../../src/review/reconsider.ts";
import { PROTOCOLS } from "../support/model-server.ts";
import { lines, reviewChange } from "../support/review.ts";
import { claim, ORDERS } from "../support/script.ts";

const down = () => ({ status: 503, headers: { "retry-after": "0" } });
const ruling = (fields: object) => () => ({ json: { summary: "Adds an average.", ...fields } });
const PERSONAS = ["logic", "security", "architecture", "testing", "performance", "dx"];

test.each([
  ["no findings", {}, "approve"],
  ["a medium finding", { logic: [claim({ severity: "medium" })] }, "approve"],
  ["a high finding", { logic: [claim()] }, "request_changes"],
  ["a critical observation", { security: [claim({ severity: "critical" })] }, "approve"],
  ["one persona down", { dx: down }, "incomplete"],
  ["every persona down", Object.fromEntries(PERSONAS.map((name) => [name, down])), "incomplete"],
  ["a blocker and a persona down", { logic: [claim()], dx: down }, "request_changes"],
  ["the lead down", { logic: [claim()], lead: down }, "request_changes"],
  ["the verifier down", { logic: [claim({ severity: "medium" })], verifier: down }, "incomplete"],
  [
    "a quoted block",
    { lead: ruling({ block: { reason: "Wrong", path: "src/orders.js", quote: "sum(items)" } }) },
    "block",
  ],
  [
    "a block whose path has the diff's prefix",
    { lead: ruling({ block: { reason: "Wrong", path: "b/src/orders.js", quote: "sum(items)" } }) },
    "block",
  ],
  [
    "an unquoted block",
    { lead: ruling({ block: { reason: "Wrong", path: "src/orders.js", quote: "dropAll()" } }) },
    "approve",
  ],
])("the verdict for %s", async (_name, script, verdict) => {
  expect((await reviewChange({ script })).verdict).toBe(verdict);
});

test("six specialists are in flight together, and a clean review takes two rounds", async () => {
  const all = Promise.withResolvers<void>();
  let arrived = 0;
  const waitForTheOthers = async () => {
    if (++arrived === 6) all.resolve();
    await all.promise;
    return { json: { findings: [] } };
  };
  const { server } = await reviewChange({
    script: Object.fromEntries(PERSONAS.map((name) => [name, waitForTheOthers])),
  });
  expect([server.maxInFlight, server.calls.slice(6).map(({ step }) => step)]).toEqual([6, ["lead"]]);
});

test("documentation is read by the persona that covers it, and the others cost nothing", async () => {
  const { verdict, specialists, server } = await reviewChange({ head: { "README.md": "Run it.\n" } });
  expect([verdict, specialists.logic?.outcome]).toEqual(["approve", "gated"]);
  expect(server.calls.map(({ step }) => step)).toEqual(["specialist/dx", "lead"]);
});

test("nothing to read is skipped, never approved", async () => {
  const { verdict, server } = await reviewChange({
    head: { "yarn.lock": "x\n", "logo.png": Buffer.from([0, 1]) },
  });
  expect([verdict, server.calls]).toEqual(["skipped", []]);
});

test("a small edit beside a lock file and huge data is reviewed, and the rest is accounted for", async () => {
  const big = lines(150_000, (number) => `${number},a-row-of-data`);
  const { verdict, files } = await reviewChange({
    head: {
      "src/orders.js": ORDERS,
      "go.sum": "x\n",
      "rows.csv": big,
      "rows.json": big,
      "app.min.js": "x\n",
      "vendor/a.go": "x\n",
    },
  });
  expect(verdict).toBe("approve");
  expect(Object.fromEntries(files.map(({ path, reason }) => [path, reason]))).toEqual({
    "app.min.js": "minified",
    "go.sum": "lock file",
    "rows.csv": "data file",
    "rows.json": "large data file",
    "src/orders.js": null,
    "vendor/a.go": "vendored",
  });
});

test("the lead can drop an opinion, with its reason", async () => {
  const lead = ({ prompt }: any) =>
    ruling({ drop: [{ id: /"id":"(\w+)"/.exec(prompt)![1], reason: "A duplicate." }] })();
  const { findings, dropped } = await reviewChange({ script: { logic: [claim()], lead } });
  expect([findings, dropped[0]?.reason]).toEqual([[], "dropped by the lead: A duplicate."]);
});

test("a block that lacks its quote is dropped with the reason", async () => {
  const { dropped } = await reviewChange({
    script: { lead: ruling({ block: { reason: "Wrong", quote: null } }) },
  });
  expect(dropped).toMatchObject([{ message: "Wrong", reason: "its quote is not in the code" }]);
});

test("a block stands again once the decision against it is withdrawn", async () => {
  const block = { reason: "Wrong", path: "src/orders.js", quote: "sum(items)" };
  const { result } = await reviewChange({ script: { lead: ruling({ block }) } });
  const decision: any = { id: 1, pullNumber: 7, finding: result.findings[0], expiresAt: null };
  const decided = reconsider(result, result.findings, [decision], 7);
  expect(decided.verdict).toBe("approve");
  expect(reconsider(decided, result.findings, [], 7)).toMatchObject({
    verdict: "block",
    block: result.block,
  });
});

test("the lead sees the start of a change of which no file fits whole", async () => {
  const { callsTo } = await reviewChange({ head: { "big.js": lines(3000) } });
  expect(callsTo("lead")[0]!.prompt).toMatch(/<file path="big.js".* part="1 of \d+">\n1\+\|step\(1\);/);
});

test("a spending cap is reported, not silent", async () => {
  const { verdict, gaps, server } = await reviewChange({
    protocol: "messages",
    budget: createBudget(0.000_01, "the cap"),
  });
  expect([verdict, server.calls]).toEqual(["incomplete", []]);
  expect(gaps.join()).toMatch(/Reached the cap/);
});

test("cost is summed over the steps, and an unknown price is null", async () => {
  const priced = await reviewChange({ protocol: "messages" });
  expect(priced.usage.costUsd).toBeGreaterThan(0);
  expect(priced.usage.costUsd).toBeCloseTo(
    priced.steps.reduce((sum, { usage }) => sum + usage.costUsd!, 0),
    9,
  );
  expect((await reviewChange()).usage.costUsd).toBeNull();
});

describe("the verifier", () => {
  const base = {
    "src/routes.js": "if (items.length === 0) throw new Error('An order needs items');\naverage(items);\n",
  };

  test.each(PROTOCOLS)("refutes a claim through a file outside the diff, on %s", async (protocol) => {
    const verifier = ({ toolResults }: any) =>
      toolResults.length === 0
        ? { toolCalls: [{ name: "read_file", input: { path: "src/routes.js" } }] }
        : {
            json: {
              reason: "The only caller refuses an empty order.",
              holds: !toolResults[0].includes("needs items"),
            },
          };
    const { verdict, findings, dropped, steps, server } = await reviewChange({
      base,
      protocol,
      script: { logic: [claim()], verifier },
    });
    expect([verdict, findings, server.rejected]).toEqual(["approve", [], []]);
    expect(dropped[0]?.reason).toBe("refuted: The only caller refuses an empty order.");
    expect(steps.find(({ name }) => name === "verifier")?.toolCalls).toMatchObject([
      { name: "read_file", error: null },
    ]);
  });

  test("sees the claim and the code, but not who is how sure", async () => {
    const { callsTo, findings } = await reviewChange({
      script: { logic: [claim({ reasoning: "private notes" })] },
    });
    const { prompt } = callsTo("verifier")[0]!;
    expect(prompt).toContain("2+|  return sum(items) / items.length;");
    expect(prompt).toContain("Average of an empty order is NaN");
    expect(prompt).not.toMatch(/private notes|confidence|severity/);
    expect(findings[0]?.verification).toBe("confirmed");
  });

  test("that fails leaves the finding posted as unverified", async () => {
    const { findings } = await reviewChange({ script: { logic: [claim()], verifier: down } });
    expect(findings).toMatchObject([{ placement: "inline", verification: "unverified" }]);
  });
});
