import { type StoredFinding, toStoredFinding } from "../findings.ts";
import type { Database } from "../schema.ts";
import { type Filters, type Page, type PageQuery, readPage } from "./page.ts";

type Filtered =
  "repository" | "pullNumber" | "reviewId" | "path" | "severity" | "category" | "ruleId" | "state";

export async function queryFindings(
  db: Database,
  query: PageQuery & Filters<Pick<StoredFinding, Filtered>>,
): Promise<Page<StoredFinding>> {
  const { repository, pullNumber, reviewId, path, severity, category, ruleId, state } = query;
  const page = await readPage(db.selectFrom("findings").selectAll(), query, {
    repository: repository?.toLowerCase(),
    ...{ pullNumber, reviewId, path, severity, category, ruleId, state },
  });
  return { ...page, items: page.items.map(toStoredFinding) };
}
