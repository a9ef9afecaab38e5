import { addedLines, type FileDiff } from "../../diff/file-diff.ts";
import { createFinding, type Finding, isAtLeast } from "../../findings/finding.ts";
import { type Snapshot, whenRefused } from "../../repository/snapshot.ts";
import { encodingOf } from "../../text/decode.ts";
import { oneLine, shorten } from "../../text/phrases.ts";
import { lineAt } from "./offsets.ts";
import { linesBetween, needsSource, placeEdits, suggestionFor } from "./scanner-fix.ts";
import { resolveScannerPaths } from "./scanner-paths.ts";
import type { ScannerReport } from "./scanner-report.ts";
import type { ScannerResult } from "./scanner-result.ts";

const MAX_FLAGGED_LINES = 10;
const MAX_TITLE_LENGTH = 100;
const MAX_SOURCE_BYTES = 2 * 2 ** 20;

/** The results that touch an added line. Quotes come from `files`, so pass them masked. */
export async function scannerFindings(
  reports: ScannerReport[],
  files: FileDiff[],
  head: Snapshot | null,
): Promise<Finding[]> {
  if (reports.every((report) => report.results.length === 0)) return [];
  const known = new Set([...files.map((file) => file.path), ...((await head?.listFiles()) ?? [])]);
  const scans = reports.flatMap((report) => [
    ...Map.groupBy(report.results, (result) => result.tool).values(),
  ]);
  const placed = scans.flatMap((results) => {
    const paths = resolveScannerPaths(
      results.map((result) => result.path),
      known,
    );
    return results.map((result) => ({ ...result, path: paths.get(result.path) ?? "" }));
  });
  const byPath = Map.groupBy(placed, (result) => result.path);
  const findings = await Promise.all(
    files.map((file) => findingsIn(file, byPath.get(file.path) ?? [], head)),
  );
  return findings.flat();
}

async function findingsIn(
  file: FileDiff,
  results: ScannerResult[],
  head: Snapshot | null,
): Promise<Finding[]> {
  if (results.length === 0) return [];
  const added = addedLines(file).map(({ line }) => line);
  const shown = new Map(
    file.hunks.flatMap(({ lines }) =>
      lines.flatMap(({ newLine, text }) => (newLine ? [[newLine, text] as const] : [])),
    ),
  );
  const source =
    head && results.some(({ fix }) => needsSource(fix)) ? await readSource(head, file.path) : null;
  // The same result may come twice, by upload and from code scanning. The one with a fix is kept.
  const findings = new Map<string, Finding>();
  for (const result of results) {
    const key = JSON.stringify([result.ruleId, result.line, result.message]);
    const flagged = flaggedLines(result, added, shown);
    if (!flagged || findings.get(key)?.suggestion) continue;
    const edits = placeEdits(result.fix, source);
    const place = (edits && suggestionFor(edits, flagged, shown)) ?? flagged;
    findings.set(key, toFinding(result, place, linesBetween(shown, place.line, place.endLine) ?? []));
  }
  return [...new Map([...findings.values()].map((finding) => [finding.id, finding])).values()];
}

/** The result's own lines where they are few and all shown, else the first added line among them. */
function flaggedLines(
  result: ScannerResult,
  added: number[],
  shown: ReadonlyMap<number, string>,
): { line: number; endLine: number } | null {
  const { line } = result;
  const endLine = Math.max(line, result.endLine);
  const nearest = lineAt(added, line);
  const firstAdded = added.slice(nearest, nearest + 2).find((number) => number >= line);
  if (firstAdded === undefined || firstAdded > endLine) return null;
  const fits = endLine - line < MAX_FLAGGED_LINES && linesBetween(shown, line, endLine);
  return fits ? { line, endLine } : { line: firstAdded, endLine: firstAdded };
}

// Offsets count carriage returns, so line endings stay as they are.
async function readSource(head: Snapshot, path: string): Promise<string | null> {
  const bytes = await head.readFile(path, MAX_SOURCE_BYTES).catch(whenRefused(null));
  return bytes && new TextDecoder(encodingOf(bytes)).decode(bytes);
}

function toFinding(
  result: ScannerResult,
  place: { line: number; endLine: number },
  lines: string[],
): Finding {
  const { tool, ruleId, path, severity, category } = result;
  const message = result.message || `${tool} reports ${ruleId ?? "a problem"} here.`;
  const [firstSentence = ""] = oneLine(message).split(/\.(?: |$)/, 1);
  return createFinding({
    ...place,
    path,
    quote: lines.join("\n"),
    severity,
    category,
    title: shorten(firstSentence || message, MAX_TITLE_LENGTH),
    message,
    source: "scanner",
    tool,
    ruleId,
    blocking: isAtLeast(severity, "high"),
  });
}
