import type { Finding, Severity } from "../findings/finding.ts";
import { isSignedByLead } from "../findings/finding.ts";
import { gapsOf } from "../github/render/review-body.ts";
import type { Result } from "../review/result.ts";
import { VERSION } from "../version.ts";

const LEVELS: Record<Severity, string> = { critical: "error", high: "error", medium: "warning", low: "note" };

/** A SARIF 2.1.0 log. Suppressed findings are left out, since code scanning would open alerts for them. */
export function toSarif(result: Result): object {
  const results = result.findings.map((finding) => findingResult(finding, result.block));
  const rules = [...new Set(results.map(({ ruleId }) => ruleId))];
  const gaps = gapsOf(result);
  const invocation = {
    executionSuccessful: result.verdict !== "incomplete" && gaps.length === 0,
    toolExecutionNotifications: [
      ...gaps.map((text) => ({ level: "error", message: message(text) })),
      ...result.notices.map((text) => ({ level: "note", message: message(text) })),
    ],
  };
  return {
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [
      {
        tool: { driver: { name: "Tribunal", version: VERSION, rules: rules.map((id) => ({ id })) } },
        invocations: [invocation],
        results: results.map((entry) => ({ ...entry, ruleIndex: rules.indexOf(entry.ruleId) })),
        properties: { reviewId: result.id, verdict: result.verdict, headSha: result.headSha },
      },
    ],
  };
}

type SarifResult = { ruleId: string } & Record<string, unknown>;

function findingResult(finding: Finding, block: Result["block"]): SarifResult {
  const { id, path, line, endLine, side, title, severity, category, personas, source, blocking } = finding;
  // Deleted lines have no place in the file as it is now, and code scanning wants a line.
  const region =
    side === "head"
      ? { startLine: Math.max(1, line), endLine: Math.max(1, line, endLine) }
      : { startLine: 1 };
  const deleted = side === "base" && `This concerns code deleted from line ${line} of the old file.`;
  const blockReason = isSignedByLead(finding) && block?.reason;
  const text = [...new Set([title, finding.message, blockReason, deleted])].filter(Boolean).join("\n\n");
  const fixable = side === "head" && finding.suggestion !== null;
  const replacement = { deletedRegion: region, insertedContent: { text: finding.suggestion } };
  return {
    ruleId: finding.ruleId ?? `tribunal/${category}`,
    level: LEVELS[severity],
    message: message(text),
    locations: [{ physicalLocation: { artifactLocation: artifact(path), region } }],
    ...(fixable && {
      fixes: [{ artifactChanges: [{ artifactLocation: artifact(path), replacements: [replacement] }] }],
    }),
    properties: { id, severity, category, personas, source, blocking },
  };
}

function artifact(path: string): { uri: string } {
  return { uri: path.toWellFormed().split("/").map(encodeURIComponent).join("/") };
}

/** In a SARIF message, `[text](target)` is a link and `{0}` a placeholder. */
function message(text: string): { text: string } {
  return { text: text.replaceAll("](", "] (").replace(/\{\d+\}/g, "{$&}") };
}
