import * as fc from "fast-check";
import { describe, expect, it } from "vitest";
import { MAX_BODY_CHARACTERS } from "../../../src/github/posts.ts";
import { renderCheckRun } from "../../../src/github/render/check-run.ts";
import { MAX_SKIPPED_FILES } from "../../../src/github/render/left-out-sections.ts";
import { readManifest } from "../../../src/github/render/manifest.ts";
import { renderReviewBody } from "../../../src/github/render/review-body.ts";
import { STANDALONE_OUTPUT } from "../../../src/github/render/review-options.ts";
import { withStaleMarker } from "../../../src/github/render/status-notes.ts";
import {
  MAX_DIAGRAM_LENGTH,
  MAX_WALKTHROUGH_FILES,
  renderDiagram,
  renderWalkthrough,
} from "../../../src/github/render/walkthrough.ts";
import { aFinding } from "../../support/findings.ts";
import { activeParts, nodesOf, trickyText } from "../../support/markdown.ts";
import { aDecision, aReportedFinding, aResult, aStep } from "../../support/results.ts";

const repositoryUrl = "https://github.example/acme/shop";
const { message } = aFinding();
const render = (result = {}, output = {}, options = {}) =>
  renderReviewBody(aResult(result), {
    repositoryUrl,
    output: { ...STANDALONE_OUTPUT, summaryOnly: false, updateSummary: false, ...output },
    ...options,
  });
const sections = (changes: object) => ({ sections: { ...STANDALONE_OUTPUT.sections, ...changes } });
const skipped = (path: string, unread = false) => ({
  path,
  status: "skipped",
  reason: "lock file",
  unread,
  fingerprint: "",
});
const times = <Item>(length: number, make: (index: number) => Item) =>
  Array.from({ length }, (_, index) => make(index));

describe("renderReviewBody", () => {
  it("says little about a clean change", () => {
    expect(render({ verdict: "approve", findings: [] }).split("\n\n<!-- tribunal-meta: {")[0]).toBe(
      "### No blockers found\n\nAdds an average to invoices.\n\n<sub>Tribunal · Reviewed 1 file at aaaaaaa</sub>",
    );
  });

  it("tells a finding in full only where no comment does", () => {
    expect(render()).toContain("Average of an empty order is NaN");
    expect(render()).not.toContain(message);
    expect(render({}, { summaryOnly: true })).toContain(message);
    expect(render({}, sections({ findings: "hidden" }), { refused: [aFinding().id] })).toContain(message);
  });

  it("links to the exact lines, on the right side", () => {
    const finding = aReportedFinding({ placement: "summary", path: "docs/a (b).md", endLine: 4 });
    expect(render({ findings: [finding] })).toContain(
      `(${repositoryUrl}/blob/${"a".repeat(40)}/docs/a%20%28b%29.md?plain=1#L2-L4)`,
    );
    expect(render({ findings: [{ ...finding, side: "base" }] }, {}, { baseSha: "bbb" })).toContain(
      "/blob/bbb/",
    );
    expect(render({ findings: [{ ...finding, side: "base" }] })).not.toContain("/blob/");
  });

  it.each([
    ["<summary>1 nit</summary>", { findings: [aReportedFinding({ placement: "summary", severity: "low" })] }],
    ["1 more finding, among them 1 blocker", { findings: [aReportedFinding({ placement: "overflow" })] }],
    ["<summary>1 earlier finding still open</summary>", { findings: [aReportedFinding({ carried: true })] }],
    [
      "undoes the fix in decision 7 · unverified",
      { findings: [aReportedFinding({ regressionOf: 7, verification: "unverified" })] },
    ],
    [
      "Wrong layer.\n\nIn `a.js`:\n\n```\nrun()\n```",
      { block: { reason: "Wrong layer.", path: "a.js", quote: "run()" } },
    ],
    ["> [!WARNING]\n> One file went unread.", { gaps: ["One file went unread."] }],
    ["> [!NOTE]\n> OSV was down.", { notices: ["OSV was down."] }],
    ["Fixed since the last review: 2 findings", { fixed: ["a", "b"] }],
    [
      `[decision 1](${aDecision().url}): won’t fix, by \`maintainer\``,
      { suppressed: [{ ...aFinding(), decisionId: 1, decision: aDecision() }] },
    ],
    [
      "legacy (until 2027-01-01)",
      { silenced: [{ ...aFinding(), reason: "legacy", expiresAt: "2027-01-01" }] },
    ],
    [
      "1 of 2 specialists succeeded (failed: security)",
      {
        specialists: {
          logic: { model: "m", outcome: "retry", ms: 1 },
          security: { model: "m", outcome: "skipped", ms: 1 },
          dx: { model: null, outcome: "gated", ms: 0 },
        },
      },
    ],
  ])("says %j", (expected, result) => expect(render(result)).toContain(expected));

  it("links issues", () => {
    const withIssue = (existing: boolean) =>
      render({}, {}, { issues: { [aFinding().id]: { number: 8, existing } } });
    expect(withIssue(false)).toContain("· tracked in #8");
    expect(withIssue(true)).toContain("· already tracked in #8");
  });

  it("tells a carried finding again only where the summary that told it is replaced", () => {
    const findings = [aReportedFinding({ placement: "summary", carried: true })];
    expect(render({ findings })).not.toContain(message);
    expect(render({ findings }, { updateSummary: true })).toContain(message);
  });

  it("follows the output settings", () => {
    expect(render({}, sections({ summary: "hidden" }))).not.toContain("Adds an average");
    expect(render({}, sections({ summary: "open" }))).toContain("<details open>\n<summary>Summary</summary>");
    expect(render({}, { prefix: "Shop review", footer: "Ask the team" })).toMatch(
      /^Shop review\n.*Ask the team\n\n<!--/s,
    );
    expect(render({}, { footer: "" })).not.toContain("<sub>");
    expect(render({}, { fixPrompt: true })).toContain("1. src/orders.js:2: Average");
  });

  it("caps skipped files, unread ones first", () => {
    const body = render({
      files: [...times(MAX_SKIPPED_FILES + 4, (n) => skipped(`${n}.lock`)), skipped("big.js", true)],
    });
    expect(body).toContain("105 files skipped</summary>\n\n- `big.js`");
    expect(body).toContain("5 more not listed");
  });

  it("fits a huge review, keeping the manifest, the first findings and the name of the last", () => {
    const findings = times(120, (n) =>
      aReportedFinding({ placement: "summary", title: `Issue ${n}`, quote: "run();\n".repeat(200) }),
    );
    const steps = [...times(600, (n) => aStep({ runId: `run_${n}` })), aStep({ name: "lead" })];
    const body = render({ findings, steps }, { fixPrompt: true }, { reserve: 5_000 });
    const stale = withStaleMarker(body, { oldSha: "a", newSha: "b", url: `${repositoryUrl}/pull/1` });
    expect(stale.length).toBeLessThanOrEqual(MAX_BODY_CHARACTERS - 5_000);
    expect(body).toContain("**Issue 0**");
    expect(body).toContain("Issue 119");
    expect(body).not.toContain("coding agent");
    expect(nodesOf(body).at(-1).type).toBe("html");
    const manifest = readManifest(stale)!;
    expect(manifest.steps.length + manifest.omittedSteps).toBe(601);
    expect(manifest.steps.at(-1)).toMatchObject({ name: "lead", inputTokens: 12_000, costUsd: 0.0123 });
  });

  it("keeps code and errors out of the manifest", () => {
    const steps = [
      aStep({
        model: "a --> b",
        error: "private",
        toolCalls: [{ name: "read", input: "private", error: null, ms: 1 }],
      }),
    ];
    const body = render({ steps });
    expect(body).not.toContain("private");
    expect(body.match(/-->/g)).toHaveLength(1);
    expect(readManifest(body)).toMatchObject({ reviewId: "review_1", steps: [{ model: "a --> b" }] });
  });

  it("lets no outside text act", async () => {
    const own =
      /^(<details>\n<summary>[\w ]+<\/summary>|<\/details>|<\/?sub>|<!-- tribunal-(meta: .*)?|https:\/\/github\.example\/.*)$/;
    await fc.assert(
      fc.property(trickyText, trickyText, (a, b) => {
        const finding = aReportedFinding({
          placement: "summary",
          path: a,
          title: b,
          message: a,
          quote: b,
          suggestion: a,
          ruleId: b,
          personas: [a],
        });
        const result = {
          summary: a,
          gaps: [a, b],
          findings: [finding, { ...finding, placement: "inline" }],
          files: [skipped(b)],
          walkthrough: [{ path: a, summary: b }],
        };
        const body = render(result, { fixPrompt: true });
        expect(activeParts(body).filter((part) => !own.test(part))).toEqual([]);
        expect(body.match(/<!-- tribunal-/g)).toHaveLength(1);
      }),
      { numRuns: 40 },
    );
  });
});

describe("walkthrough and diagram", () => {
  it("caps the table", () => {
    const files = times(MAX_WALKTHROUGH_FILES + 1, (n) => ({ path: `${n}.js`, summary: "a | b" }));
    expect(renderWalkthrough(files, "shown")).toContain("| `99.js` | a \\| b |\n\nAnd 1 more file.");
  });

  it("keeps only what draws", () => {
    const diagram =
      "```mermaid\n%%{init: {}}%%\nsequenceDiagram\nlink A: x->y @ https://outside.example\nA->>B: pay <img>; go\n```";
    expect(renderDiagram(diagram, "shown")).toBe(
      "#### Diagram\n\n```mermaid\nsequenceDiagram\n  A->>B: pay ‹img>, go\n```",
    );
    expect(renderDiagram("graph TD\nA-->B: x", "shown")).toBe("");
    expect(renderDiagram(diagram.padEnd(MAX_DIAGRAM_LENGTH + 1), "shown")).toBe("");
  });
});

it.each([
  ["approve", "success"],
  ["request_changes", "failure"],
  ["block", "failure"],
  ["incomplete", "failure"],
  ["skipped", "neutral"],
] as const)("concludes a check run for %s with %s", (verdict, conclusion) => {
  expect(renderCheckRun(aResult({ verdict }), { repositoryUrl })).toMatchObject({
    conclusion,
    summary: expect.stringContaining(message),
  });
});
