import type { Decision } from "../../decisions/decision.ts";
import type { Category } from "../../findings/finding.ts";
import { removeDecisions, toDecision } from "../decisions.ts";
import type { Database } from "../schema.ts";
import { type Filters, type Page, type PageQuery, readPage, toPage } from "./page.ts";

const SEARCHED_PER_STATEMENT = 500;

type DecisionQuery = PageQuery &
  Filters<
    Pick<Decision, "repository" | "pullNumber" | "path" | "type"> & {
      category: Category;
      /** Words that must all occur in the title, message, rule id, path, reason or decider, in any letter case. */
      search: string;
    }
  >;

// Words are matched here: SQLite folds the case of ASCII letters only, and the two engines read JSON differently.
export async function queryDecisions(db: Database, query: DecisionQuery): Promise<Page<Decision>> {
  const { repository, pullNumber, path, type, category, search } = query;
  const equalTo = { repository: repository?.toLowerCase(), pullNumber, path, type, category };
  const words = search?.toLowerCase().match(/\S+/g) ?? [];
  const limit = words.length > 0 ? SEARCHED_PER_STATEMENT : query.limit + 1;
  const found: Decision[] = [];
  let { cursor } = query;
  do {
    const page = await readPage(db.selectFrom("decisions").selectAll(), { cursor, limit }, equalTo);
    found.push(...page.items.map(toDecision).filter((decision) => mentions(decision, words)));
    cursor = page.nextCursor ?? undefined;
  } while (cursor !== undefined && found.length <= query.limit);
  return toPage(found, query.limit);
}

/** Removes and audits a decision of any repository. False if there is no such decision. */
export function removeDecisionById(db: Database, id: number, actor: string): Promise<boolean> {
  return db.transaction().execute(async (trx) => {
    const row = await trx
      .selectFrom("decisions")
      .select("repository")
      .where("id", "=", id)
      .executeTakeFirst();
    return row !== undefined && (await removeDecisions(trx, { ...row, actor }, [id])).length > 0;
  });
}

function mentions({ finding, path, reason, decidedBy }: Decision, words: string[]): boolean {
  const text = [finding.title, finding.message, finding.ruleId, path, reason, decidedBy]
    .join("\n")
    .toLowerCase();
  return words.every((word) => text.includes(word));
}
