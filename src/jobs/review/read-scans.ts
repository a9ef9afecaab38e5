import { UsageError } from "../../errors.ts";
import { getCodeScanningReports } from "../../github/code-scanning.ts";
import { GitHubError, RateLimitError } from "../../github/errors.ts";
import { parseScannerReport, type ScannerReport } from "../../rules/evidence/scanner-report.ts";
import { scannerReportsFor } from "../../store/scanner-reports.ts";
import type { PullContext } from "../pull-context.ts";

/** What CI uploaded for this commit, and what GitHub code scanning has. The latter's failure is only a notice. */
export async function readScans(
  { db, api, ref, key }: PullContext,
  headSha: string,
): Promise<{ reports: ScannerReport[]; notices: string[] }> {
  const uploaded = await scannerReportsFor(db, key.repository, headSha);
  try {
    const scanned = (await getCodeScanningReports(api, ref, headSha)) ?? [];
    return {
      reports: [...uploaded, ...scanned.map(({ tool, sarif }) => parseScannerReport(tool, sarif))],
      notices: [],
    };
  } catch (error) {
    if (error instanceof RateLimitError || !(error instanceof GitHubError || error instanceof UsageError))
      throw error;
    return { reports: uploaded, notices: [`Code scanning results could not be read: ${error.message}`] };
  }
}
