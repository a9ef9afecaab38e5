import type { Selectable, Updateable } from "kysely";
import type { Finding } from "../findings/finding.ts";
import { type ReportedFinding, type Result, reportedFindingSchema } from "../review/result.ts";
import { chunks } from "./chunks.ts";
import type { PullKey } from "./pull-requests.ts";
import type { Database, Tables } from "./schema.ts";
import type { FindingState } from "./tables/reviews.ts";

export type StoredFinding = Omit<Selectable<Tables["findings"]>, "finding"> & { finding: ReportedFinding };

export async function findingsOfPull(
  db: Database,
  { repository, pullNumber }: PullKey,
): Promise<StoredFinding[]> {
  const rows = await db
    .selectFrom("findings")
    .selectAll()
    .where("repository", "=", repository)
    .where("pullNumber", "=", pullNumber)
    .orderBy("id")
    .execute();
  return rows.map(toStoredFinding);
}

export function toStoredFinding(row: Selectable<Tables["findings"]>): StoredFinding {
  return { ...row, finding: reportedFindingSchema.parse(JSON.parse(row.finding)) };
}

export async function updateFinding(
  db: Database,
  id: number,
  values: Updateable<Tables["findings"]>,
): Promise<void> {
  await db.updateTable("findings").set(values).where("id", "=", id).execute();
}

/** Brings a pull request's findings up to date with a review's result. */
export async function applyResult(db: Database, key: PullKey, result: Result): Promise<void> {
  const now = Date.now();
  const known = await findingsOfPull(db, key);
  const fixed = new Set(result.fixed);
  for (const { id, finding } of known.filter(({ findingId }) => fixed.has(findingId))) {
    const silenced = result.silenced.some(
      (other) => other.path === finding.path && other.ruleId === finding.ruleId,
    );
    await updateFinding(db, id, { state: silenced ? "silenced" : "fixed", fixedAt: now });
  }

  // Each review finds the unposted ones again, perhaps on other lines, and each is counted once.
  const sameHit = ({ path, ruleId, quote }: Finding): string => JSON.stringify([path, ruleId, quote.trim()]);
  const counted = new Set(known.map(({ finding }) => sameHit(finding)));
  const unposted = (findings: Finding[], state: FindingState): [ReportedFinding, FindingState][] =>
    findings
      .filter((finding) => !counted.has(sameHit(finding)))
      .map((finding) => [
        reportedFindingSchema.parse({ ...finding, placement: "overflow", carried: false }),
        state,
      ]);
  const entries = [
    ...unposted(result.observed, "observed"),
    ...unposted(result.silenced, "silenced"),
    ...result.findings.map((finding): [ReportedFinding, FindingState] => [finding, "open"]),
  ];
  const rows = [...new Map(entries.map((entry) => [entry[0].id, entry])).values()].map(([finding, state]) => {
    const { id: findingId, path, severity, category, ruleId } = finding;
    const { repository, pullNumber } = key;
    const columns = { repository, pullNumber, findingId, path, severity, category, ruleId, state };
    return { ...columns, reviewId: result.id, finding: JSON.stringify(finding), createdAt: now };
  });
  for (const chunk of chunks(rows)) {
    await db
      .insertInto("findings")
      .values(chunk)
      .onConflict((conflict) =>
        conflict.columns(["repository", "pullNumber", "findingId"]).doUpdateSet(({ ref }) => ({
          path: ref("excluded.path"),
          severity: ref("excluded.severity"),
          category: ref("excluded.category"),
          ruleId: ref("excluded.ruleId"),
          finding: ref("excluded.finding"),
          state: ref("excluded.state"),
          fixedAt: null,
        })),
      )
      .execute();
  }
}

/** Takes back what `applyResult` added and closed. A finding that has an issue stays, and awaits its comment. */
export async function undoResult(db: Database, key: PullKey, result: Result): Promise<void> {
  const fixed = new Set(result.fixed);
  const unposted = new Set(result.findings.filter(({ carried }) => !carried).map(({ id }) => id));
  for (const { id, findingId, finding, reviewId, issueNumber } of await findingsOfPull(db, key)) {
    if (fixed.has(findingId)) await updateFinding(db, id, { state: "open", fixedAt: null });
    else if (reviewId === result.id && issueNumber === null)
      await db.deleteFrom("findings").where("id", "=", id).execute();
    else if (unposted.has(findingId))
      await updateFinding(db, id, { finding: JSON.stringify({ ...finding, placement: "overflow" }) });
  }
}

/** The issues that Tribunal closed itself, those that another open pull request links, and where their code is today. */
export async function issueUse(
  db: Database,
  { repository, pullNumber }: PullKey,
): Promise<
  Record<"closedByUs" | "linkedElsewhere", Set<number | null>> & { paths: Map<number | null, string> }
> {
  const rows = await db
    .selectFrom("findings as f")
    .innerJoin("pullRequests as p", (join) =>
      join.onRef("p.repository", "=", "f.repository").onRef("p.number", "=", "f.pullNumber"),
    )
    .select(["f.issueNumber", "f.issueState", "f.path", "f.state", "f.pullNumber", "p.state as pullState"])
    .where("f.repository", "=", repository)
    .where("f.issueNumber", "is not", null)
    .execute();
  const numbers = (wanted: (row: (typeof rows)[number]) => boolean): Set<number | null> =>
    new Set(rows.filter(wanted).map(({ issueNumber }) => issueNumber));
  return {
    paths: new Map(rows.map(({ issueNumber, path }) => [issueNumber, path])),
    closedByUs: numbers(({ issueState }) => issueState === "closed"),
    linkedElsewhere: numbers(
      (row) => row.pullNumber !== pullNumber && row.state === "open" && row.pullState !== "closed",
    ),
  };
}
