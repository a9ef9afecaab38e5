import { z } from "zod";
import { UsageError } from "../../errors.ts";
import { decodeText } from "../../text/decode.ts";
import { formatBytes, shorten } from "../../text/phrases.ts";
import { readEslintJson } from "./eslint-json.ts";
import { readSarif } from "./sarif.ts";
import { type ScannerResult, scannerResultSchema } from "./scanner-result.ts";
import { maskSecretsSync } from "./secrets.ts";

export const MAX_REPORT_BYTES = 20 * 2 ** 20;
const MAX_MESSAGE_LENGTH = 2000;
const MAX_NAME_LENGTH = 200;
const REMEDY = "Give a SARIF 2.1.0 file, or the output of eslint --format json.";

export const scannerReportSchema = z.object({ name: z.string(), results: z.array(scannerResultSchema) });
export type ScannerReport = z.infer<typeof scannerReportSchema>;

/** Reads SARIF or ESLint's JSON into plain data, which holds no source file and has its secrets masked. */
export function parseScannerReport(name: string, bytes: Uint8Array): ScannerReport {
  const refusal = (cause: string): UsageError => new UsageError(`Cannot read ${name}: ${cause}`);
  if (bytes.length > MAX_REPORT_BYTES) {
    throw refusal(`it is over the limit of ${formatBytes(MAX_REPORT_BYTES)}. Scan only the changed files.`);
  }
  const text = decodeText(bytes).trim();
  if (!text) throw refusal("it is empty. Check that the scanner ran.");
  try {
    const json: unknown = JSON.parse(text);
    return { name, results: fitToStore(Array.isArray(json) ? readEslintJson(json) : readSarif(json)) };
  } catch (error) {
    // The parser's own message quotes the text, which may hold a secret.
    if (error instanceof SyntaxError) {
      throw refusal(`it is not JSON${/ \(line \d+ column \d+\)$/.exec(error.message)?.[0] ?? ""}. ${REMEDY}`);
    }
    const [issue] = error instanceof z.ZodError ? error.issues : [];
    if (!issue) throw error;
    throw refusal(`at ${z.core.toDotPath(issue.path) || "the top"}: ${issue.message}. ${REMEDY}`);
  }
}

function fitToStore(results: ScannerResult[]): ScannerResult[] {
  const masked = maskAll(results.flatMap(({ message, fix }) => [message, ...fix.map((edit) => edit.text)]));
  return results.map((result) => ({
    ...result,
    tool: storable(result.tool, MAX_NAME_LENGTH),
    ruleId: result.ruleId && storable(result.ruleId, MAX_NAME_LENGTH),
    path: storable(result.path, 4096),
    message: storable(masked.get(result.message) ?? "", MAX_MESSAGE_LENGTH),
    fix: result.fix.every(({ text }) => masked.get(text) === text && !text.includes("\0")) ? result.fix : [],
  }));
}

// One scan of all the texts is far quicker than one each. Masking keeps lines, so they can be told apart again.
function maskAll(texts: string[]): Map<string, string> {
  const distinct = [...new Set(texts)];
  const lines = maskSecretsSync(distinct.join("\n")).split("\n").values();
  return new Map(
    distinct.map((text) => [
      text,
      text
        .split("\n")
        .map(() => lines.next().value)
        .join("\n"),
    ]),
  );
}

// PostgreSQL refuses a NUL or half a surrogate pair.
function storable(text: string, maxLength: number): string {
  return shorten(text.replaceAll("\0", "").trim(), maxLength).toWellFormed();
}
