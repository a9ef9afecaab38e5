import { type ScannerReport, scannerReportSchema } from "../rules/evidence/scanner-report.ts";
import type { Database } from "./schema.ts";

export async function scannerReportsFor(
  db: Database,
  repository: string,
  sha: string,
): Promise<ScannerReport[]> {
  const rows = await db
    .selectFrom("scannerReports")
    .select("report")
    .where((eb) => eb.and({ repository, sha }))
    .orderBy("name")
    .execute();
  return rows.map(({ report }) => scannerReportSchema.parse(JSON.parse(report)));
}
