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

/** Takes the place of the commit's earlier report with the same name and category. */
export async function saveScannerReport(
  db: Database,
  { repository, sha, category }: { repository: string; sha: string; category: string | undefined },
  report: ScannerReport,
): Promise<void> {
  const name = category ? `${report.name}\n${category}` : report.name;
  const values = { report: JSON.stringify(report), createdAt: Date.now() };
  await db
    .insertInto("scannerReports")
    .values({ repository, sha, name, ...values })
    .onConflict((conflict) => conflict.columns(["repository", "sha", "name"]).doUpdateSet(values))
    .execute();
}

/**
 * The open pull requests whose review of this head has begun, and so may have missed a report. A later review
 * reads it anyway, and an upload must not buy one that the config leaves out.
 */
export async function pullsReviewedAt(db: Database, repository: string, sha: string): Promise<number[]> {
  const rows = await db
    .selectFrom("reviews as r")
    .leftJoin("pullRequests as p", (join) =>
      join.onRef("r.repository", "=", "p.repository").onRef("r.pullNumber", "=", "p.number"),
    )
    .select("r.pullNumber")
    .distinct()
    .where((eb) => eb.and({ "r.repository": repository, "r.headSha": sha }))
    .where("r.state", "in", ["running", "publishing", "published"])
    // One that is older than the installation has no row until it is pushed to or closed.
    .where((eb) => eb("p.state", "is", null).or(eb.and({ "p.state": "open", "p.headSha": sha })))
    .orderBy("r.pullNumber")
    .execute();
  return rows.map(({ pullNumber }) => pullNumber);
}
