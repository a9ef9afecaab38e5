import type { RepositoryConfig } from "../config/repository-config.ts";
import type { Convention, Decision } from "../decisions/decision.ts";
import type { FileDiff } from "../diff/file-diff.ts";
import type { Finding } from "../findings/finding.ts";
import type { Budget, ModelTeam } from "../models/model.ts";
import type { Revisions } from "../repository/snapshot.ts";
import type { Result, Step } from "./result.ts";

export interface Change {
  title: string;
  description: string;
  linkedIssues: { number: number; title: string; body: string }[];
  headSha: string | null;
  files: FileDiff[];
  /** How many changed files are missing from `files`. */
  unlistedFiles: number;
}

/** A finding that is already on this pull request. A closed one is not repeated and no longer counts. */
export interface EarlierFinding {
  finding: Finding;
  state: "open" | "closed";
}

export interface Memory {
  decisions: Decision[];
  conventions: Convention[];
  earlier: EarlierFinding[];
  /** This pull request's last review. Files that it read and that have not changed since are not read again. */
  previous: Pick<Result, "files" | "block" | "summary"> | null;
}

export const NO_MEMORY: Memory = { decisions: [], conventions: [], earlier: [], previous: null };

export type Progress = { type: "started"; step: string } | { type: "finished"; step: Step };

export interface ReviewRequest {
  id: string;
  change: Change;
  /** Null for a bare diff. */
  revisions: Revisions | null;
  config: RepositoryConfig;
  /** Null where no model is configured: only the checks run. */
  models: ModelTeam | null;
  memory: Memory;
  /** Extra instructions for every specialist. */
  instructions?: string | null;
  budget?: Budget;
  /** Aborting rejects the review. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}
