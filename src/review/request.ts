import type { RepositoryConfig } from "../config/repository-config.ts";
import type { Convention, Decision } from "../decisions/decision.ts";
import type { FileDiff } from "../diff/file-diff.ts";
import type { Finding } from "../findings/finding.ts";
import type { Budget, ModelTeam } from "../models/model.ts";
import type { Revisions, Snapshot } from "../repository/snapshot.ts";
import type { VulnerabilitySource } from "../rules/evidence/osv.ts";
import type { ScannerReport } from "../rules/evidence/scanner-report.ts";
import type { ReportedFinding, Result, Step } from "./result.ts";

export interface Change {
  title: string;
  description: string;
  linkedIssues: { number: number; title: string; body: string }[];
  headSha: string | null;
  files: FileDiff[];
  /** How many changed files are missing from `files`. */
  unlistedFiles: number;
}

/** A finding of an earlier review of this pull request. It stays open until its code is mended. */
export interface EarlierFinding {
  finding: ReportedFinding;
  state: "open" | "fixed";
}

export interface Memory {
  /** Known before the specialists are asked: at least this pull request's, and the latest dismissals in its files. */
  decisions: Decision[];
  /** Fetches the other decisions that may bear on the findings of each path. Absent where `decisions` is all. */
  decisionsNear?(findingsByPath: Map<string, Finding[]>): Promise<Decision[]>;
  conventions: Convention[];
  earlier: EarlierFinding[];
  /** This pull request's last review. Files that it read and that have not changed since are not read again. */
  previous: Pick<Result, "files" | "suppressed" | "block" | "summary" | "walkthrough" | "diagram"> | null;
}

export const NO_MEMORY: Memory = { decisions: [], conventions: [], earlier: [], previous: null };

export type Progress = { type: "started"; step: string } | { type: "finished"; step: Step };

export interface ReviewRequest {
  id: string;
  /** Null for a change that is not a pull request. */
  pullNumber: number | null;
  change: Change;
  /** Null for a bare diff. `baseTip` is the base branch as it is now, which holds the team's instructions. */
  revisions: (Revisions & { baseTip: Snapshot }) | null;
  config: RepositoryConfig;
  /** Null where no model is configured: only the checks run. */
  models: ModelTeam | null;
  memory: Memory;
  /** How many tokens of changed code the specialists may be given in all. */
  maxTokens: number;
  /** Read every file, also those unchanged since the last review. */
  full?: boolean;
  scannerReports?: ScannerReport[];
  /** Absent where dependencies are not to be looked up. */
  vulnerabilities?: VulnerabilitySource;
  /** What went wrong while the request was gathered, for the reader. */
  notices?: string[];
  budget?: Budget;
  /** Aborting rejects the review. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}
