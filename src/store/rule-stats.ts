import type { Finding } from "../findings/finding.ts";
import { reportedFindingSchema } from "../review/result.ts";
import type { FindingHistory } from "../rules/governance/outcome.ts";
import { computeStats, type Stats } from "../rules/governance/stats.ts";
import type { Suppression } from "../rules/governance/suppressions.ts";
import { listDecisions } from "./decisions.ts";
import { listKnownRules } from "./rule-states.ts";
import type { Database } from "./schema.ts";

const originSchema = reportedFindingSchema.pick({
  ruleId: true,
  source: true,
  personas: true,
  placement: true,
});

export async function repositoryStats(db: Database, repository: string, now = new Date()): Promise<Stats> {
  const [rules, findings, suppressions] = await Promise.all([
    listKnownRules(db, repository),
    findingHistories(db, repository),
    listSuppressions(db, repository),
  ]);
  return computeStats({ rules, findings, suppressions }, now);
}

/** Those of a repository, or of one of its rules. */
export async function findingHistories(
  db: Database,
  repository: string,
  ruleId?: string,
): Promise<FindingHistory[]> {
  const query = db
    .selectFrom("findings as f")
    .leftJoin("pullRequests as p", (join) =>
      join.onRef("p.repository", "=", "f.repository").onRef("p.number", "=", "f.pullNumber"),
    )
    .leftJoin("decisions as d", (join) =>
      join
        .onRef("d.repository", "=", "f.repository")
        .onRef("d.pullNumber", "=", "f.pullNumber")
        .onRef("d.findingId", "=", "f.findingId"),
    )
    .select(["f.finding", "f.state", "f.votesUp", "f.votesDown", "f.createdAt", "f.fixedAt"])
    .select(["d.type as decision", "p.state as pullState"])
    .where("f.repository", "=", repository);
  const rows = await (ruleId === undefined ? query : query.where("f.ruleId", "=", ruleId)).execute();
  return rows
    .map(({ finding, pullState, ...row }): FindingHistory => {
      const origin = originSchema.parse(JSON.parse(finding));
      const posted = origin.placement !== "overflow";
      return { ...row, ...creditOf(origin), posted, pullState: pullState ?? "open" };
    })
    .filter((history) => ruleId === undefined || history.ruleId === ruleId);
}

async function listSuppressions(db: Database, repository: string): Promise<Suppression[]> {
  const dismissals = (await listDecisions(db, { repository })).filter(({ type }) => type !== "accepted");
  const comments = await db
    .selectFrom("ignoreComments")
    .select(["ruleId", "path", "reason", "url", "createdAt", "expiresAt"])
    .where("repository", "=", repository)
    .execute();
  return [
    ...dismissals.map(({ id, finding, path, reason, url, decidedAt, expiresAt }) => {
      return { decisionId: id, ...creditOf(finding), path, reason, url, createdAt: decidedAt, expiresAt };
    }),
    ...comments.map((comment) => {
      return {
        decisionId: null,
        personas: [],
        ...comment,
        createdAt: new Date(comment.createdAt).toISOString(),
      };
    }),
  ];
}

function creditOf({
  ruleId,
  source,
  personas,
}: Pick<Finding, "ruleId" | "source" | "personas">): Pick<Finding, "ruleId" | "personas"> {
  return { ruleId: source === "rule" || source === "persona" ? ruleId : null, personas };
}
