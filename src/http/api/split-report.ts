import { z } from "zod";
import { UsageError } from "../../errors.ts";
import { parseScannerReport, type ScannerReport } from "../../rules/evidence/scanner-report.ts";
import { decodeText } from "../../text/decode.ts";
import { oneLine, shorten } from "../../text/phrases.ts";

export const MAX_TOOLS = 20;

const toolsSchema = z.union([
  z.array(z.unknown()).transform(() => ["ESLint"]),
  z
    .object({ runs: z.array(z.object({ tool: z.object({ driver: z.object({ name: z.string() }) }) })) })
    .transform(({ runs }) => runs.map(({ tool }) => tool.driver.name)),
]);

/** One report for each tool in an upload. A tool with no results has one too, since it must replace the earlier. */
export function splitReport(bytes: Uint8Array): ScannerReport[] {
  const { results } = parseScannerReport("the upload", bytes);
  const byTool = Map.groupBy(results, ({ tool }) => nameOf(tool));
  const declared = toolsSchema.parse(JSON.parse(decodeText(bytes).trim())).map(nameOf);
  const names = [...new Set([...declared, ...byTool.keys()])];
  if (names.length === 0) throw new UsageError("The upload has no runs. Check that the scanner ran.");
  if (names.length > MAX_TOOLS) {
    throw new UsageError(`The upload is from more than ${MAX_TOOLS} tools. Upload them separately.`);
  }
  return names.map((name) => ({ name, results: byTool.get(name) ?? [] }));
}

function nameOf(tool: string): string {
  return shorten(oneLine(tool.replaceAll("\0", "")).toLowerCase(), 100).toWellFormed();
}
