import type { Generated } from "kysely";
import type { DecisionType } from "../../decisions/decision.ts";
import type { Category } from "../../findings/finding.ts";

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
  audit: {
    id: Generated<number>;
    actor: string;
    action: string;
    repository: string | null;
    detail: string;
    createdAt: number;
  };
}
