import type { Generated } from "kysely";
import type { DecisionType } from "../../decisions/decision.ts";
import type { Category } from "../../findings/finding.ts";
import type { RuleClass, RuleMode } from "../../rules/rule.ts";

export interface MemoryTables {
  decisions: {
    id: Generated<number>;
    repository: string;
    type: DecisionType;
    path: string;
    category: Category;
    findingId: string;
    finding: string;
    reason: string;
    decidedBy: string;
    decidedAt: string;
    expiresAt: string | null;
    pullNumber: number;
    url: string;
    codeChanged: number;
  };
  conventions: {
    id: Generated<number>;
    repository: string;
    path: string | null;
    text: string;
    createdBy: string;
    url: string;
    createdAt: number;
  };
  /** What each `remember` and `forget` was answered, so that a repeated delivery changes nothing. */
  memoryCommands: { repository: string; commentId: number; answer: string };
  /** The config as a review last read it, for work that has no checkout. */
  configNotes: { repository: string; digest: string; memory: number };
  ruleStates: {
    repository: string;
    ruleId: string;
    /** As its file has it. */
    mode: RuleMode;
    class: RuleClass;
    builtin: number;
    /** 0 once it is deleted or switched off. */
    inForce: number;
    digest: string;
    createdAt: number;
    /** The last demotion, undo or edit. Only later findings count toward a demotion. */
    countsSince: number;
    demotedTo: RuleMode | null;
    demotedAt: number | null;
    demotionReason: string | null;
  };
  /** The `tribunal-ignore` comments that were merged, one row for each rule that they name. */
  ignoreComments: {
    id: Generated<number>;
    repository: string;
    path: string;
    ruleId: string;
    reason: string;
    expiresAt: string | null;
    pullNumber: number;
    url: string;
    createdAt: number;
  };
  audit: {
    id: Generated<number>;
    actor: string;
    action: string;
    repository: string | null;
    detail: string;
    createdAt: number;
  };
}
