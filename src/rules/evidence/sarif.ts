import { unescape as percentDecode } from "node:querystring";
import type { Severity } from "../../findings/finding.ts";
import {
  type SarifLocation,
  type SarifReplacement,
  type SarifResult,
  type SarifRule,
  type SarifRun,
  sarifSchema,
} from "./sarif-schema.ts";
import type { Edit, ScannerResult } from "./scanner-result.ts";

const MAX_BASE_DEPTH = 8;
const ABSOLUTE = /^([a-z][a-z\d+.-]*:|[\\/])/i;

/** Reads SARIF 2.1.0. Throws a `ZodError` for anything else. */
export function readSarif(json: unknown): ScannerResult[] {
  return sarifSchema.parse(json).runs.flatMap((run) => {
    const { driver, extensions } = run.tool;
    const rulesById = new Map(
      [...extensions, driver].flatMap(({ rules }) => rules.map((rule) => [rule.id, rule])),
    );
    return run.results.filter(isOpenProblem).flatMap((result) => {
      const component = extensions[result.rule?.toolComponent?.index ?? -1] ?? driver;
      const byId = rulesById.get(result.ruleId ?? result.rule?.id ?? "");
      return toResult(run, result, byId ?? component.rules[result.rule?.index ?? result.ruleIndex ?? -1]);
    });
  });
}

function isOpenProblem({ kind, baselineState, suppressions }: SarifResult): boolean {
  const suppressed =
    suppressions.length > 0 && suppressions.every(({ status }) => (status ?? "accepted") === "accepted");
  return !suppressed && baselineState !== "absent" && ["fail", "open", "review"].includes(kind ?? "fail");
}

function toResult(run: SarifRun, result: SarifResult, rule: SarifRule | undefined): ScannerResult[] {
  const { artifactLocation, region } = result.locations[0]?.physicalLocation ?? {};
  const path = artifactLocation ? pathOf(run, artifactLocation) : "";
  if (!path || !region?.startLine) return [];
  const score = Number(result.properties?.["security-severity"] ?? rule?.properties?.["security-severity"]);
  const tags = [...(result.properties?.tags ?? []), ...(rule?.properties?.tags ?? [])];
  const isSecurity = score > 0 || tags.some((tag) => /security|cwe-|owasp/i.test(tag));
  const changes = result.fixes[0]?.artifactChanges ?? [];
  // A suggestion can change only the file that it is on, and half a fix is worse than none.
  const edits = changes.flatMap((change) =>
    pathOf(run, change.artifactLocation) === path ? change.replacements.map(toEdit) : [null],
  );
  return [
    {
      tool: run.tool.driver.name,
      ruleId: result.ruleId ?? result.rule?.id ?? rule?.id ?? null,
      path,
      line: region.startLine,
      endLine: region.endLine ?? region.startLine,
      severity: severityOf(score, result.level ?? rule?.defaultConfiguration?.level ?? "warning"),
      category: isSecurity ? "security" : "logic",
      message: textOf(result, rule),
      fix: edits.every((edit) => edit !== null) ? edits : [],
    },
  ];
}

function severityOf(securityScore: number, level: string): Severity {
  if (securityScore >= 9) return "critical";
  if (securityScore >= 7) return "high";
  if (securityScore >= 4) return "medium";
  if (securityScore > 0) return "low";
  if (level === "error") return "high";
  return level === "warning" ? "medium" : "low";
}

function textOf({ message }: SarifResult, rule: SarifRule | undefined): string {
  const template =
    message.text ?? rule?.messageStrings?.[message.id ?? ""]?.text ?? rule?.shortDescription?.text;
  return (
    (template ?? "")
      .replace(
        /\{(\d{1,3})\}/g,
        (placeholder, index) => message.arguments[Number(index)]?.slice(0, 200) ?? placeholder,
      )
      // Such a link points into the report, which the reader does not have.
      .replace(/\[([^[\]]{1,200})\]\(\d+\)/g, "$1")
  );
}

function pathOf(run: SarifRun, location: SarifLocation): string {
  const named = location.uri ? location : run.artifacts[location.index ?? -1]?.location;
  let path = named?.uri?.trim() ?? "";
  let baseId = named?.uriBaseId;
  for (let depth = 0; path && baseId && !ABSOLUTE.test(path) && depth < MAX_BASE_DEPTH; depth++) {
    const base = run.originalUriBaseIds?.[baseId];
    if (base?.uri) path = `${base.uri.replace(/\/$/, "")}/${path}`;
    baseId = base?.uriBaseId;
  }
  return percentDecode(path.replace(/^file:(\/\/)?/i, ""));
}

function toEdit({ deletedRegion, insertedContent }: SarifReplacement): Edit | null {
  const { startLine, startColumn, endLine, endColumn, charOffset, charLength } = deletedRegion;
  if (insertedContent?.binary && !insertedContent.text) return null;
  const text = insertedContent?.text ?? "";
  if (startLine) {
    const end = { line: endLine ?? startLine, column: endColumn ?? null };
    return { start: { line: startLine, column: startColumn ?? 1 }, end, text };
  }
  const start = charOffset ?? -1;
  return start < 0 ? null : { start, end: start + (charLength ?? 0), text };
}
