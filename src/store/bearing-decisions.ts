import type { Decision } from "../decisions/decision.ts";
import { resemblesCode } from "../decisions/flagged-code.ts";
import { codeRelation } from "../decisions/match.ts";
import { MAX_ON_OTHER_CODE } from "../decisions/suppress.ts";
import type { Finding } from "../findings/finding.ts";
import { chunks } from "./chunks.ts";
import { toDecision } from "./decisions.ts";
import type { Database } from "./schema.ts";

const MAX_DISMISSALS = 200;
const QUOTE = /"quote":"([^"\\]*(?:\\.[^"\\]*)*)"/;

/** The latest findings that the team turned down in these files. */
export async function latestDismissals(
  db: Database,
  repository: string,
  paths: string[],
): Promise<Decision[]> {
  const ids: number[] = [];
  for (const chunk of chunks(paths)) {
    const rows = await db
      .selectFrom("decisions")
      .select("id")
      .where("repository", "=", repository)
      .where("path", "in", chunk)
      .where("type", "!=", "accepted")
      .orderBy("id", "desc")
      .limit(MAX_DISMISSALS)
      .execute();
    ids.push(...rows.map(({ id }) => id));
  }
  return withIds(db, ids.sort((a, b) => b - a).slice(0, MAX_DISMISSALS));
}

/**
 * For the findings of each file: every decision about their code, however old, and the file's latest others. A file
 * can have thousands, so they are sieved by their quotes before any is read whole.
 */
export async function decisionsNear(
  db: Database,
  repository: string,
  findingsByPath: Map<string, Finding[]>,
): Promise<Decision[]> {
  const ids: number[] = [];
  for (const chunk of chunks([...findingsByPath.keys()])) {
    const rows = await db
      .selectFrom("decisions")
      .select(["id", "path", "finding"])
      .where("repository", "=", repository)
      .where("path", "in", chunk)
      .execute();
    for (const [path, onFile] of Map.groupBy(rows, ({ path }) => path)) {
      const sieves = (findingsByPath.get(path) ?? []).map(isAboutCodeOf);
      let others = 0;
      for (const row of onFile.sort((a, b) => b.id - a.id)) {
        if (sieves.some((passes) => passes(row.finding)) || others++ < MAX_ON_OTHER_CODE) ids.push(row.id);
      }
    }
  }
  return withIds(db, ids);
}

function isAboutCodeOf(finding: Finding): (json: string) => boolean {
  const resembles = resemblesCode(finding.quote);
  // JSON leaves words as they are, so the sieve can read the quote unparsed.
  return (json) =>
    resembles(QUOTE.exec(json)?.[1] ?? json) && codeRelation(finding, JSON.parse(json)) !== "unrelated";
}

async function withIds(db: Database, ids: number[]): Promise<Decision[]> {
  const rows = [];
  for (const chunk of chunks(ids))
    rows.push(await db.selectFrom("decisions").selectAll().where("id", "in", chunk).execute());
  return rows.flat().map(toDecision);
}
