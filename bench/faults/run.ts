import type { Database } from "../../src/store/schema.ts";
import type { StandInGitHub } from "../../test/support/github/github.ts";
import type { StandInPull } from "../../test/support/github/pull.ts";
import type { StandInRepository } from "../../test/support/github/repository.ts";
import type { ModelCall, ScriptedAnswer } from "../../test/support/model-server.ts";
import type { Fleet } from "./fleet.ts";

/** What a fault can reach. */
export interface Run {
  github: StandInGitHub;
  fleet: Fleet;
  /** For locking the database and waiting for quiet, never for the verdict. */
  db: Database;
  postgres: boolean;
  /** Asked before the script, at each model call. */
  modelHooks: Set<(call: ModelCall) => ScriptedAnswer | undefined | Promise<undefined>>;
  violations: string[];
  /** When all waiting ends, and the check takes things as they are. */
  deadline: number;
  /** From 0 to 1, by the seed. */
  random(): number;
  /** Lets a disruption go on beside the pull requests, and keeps its failure. */
  meanwhile(disruption: Promise<unknown>): void;
}

/** One pull request's way through the run. */
export interface Story {
  name: string;
  repository: StandInRepository;
  pull?: StandInPull;
  open(notice?: { webhook: "lost" }): Promise<StandInPull>;
  /** Each new head has a finding of its own, so each is owed a post. */
  push(how: "push" | "amend", notice?: { webhook: boolean | "lost" }): Promise<unknown>;
}

export interface Fault {
  name: string;
  /** What the author must do after the first review for the fault to get its chance. */
  needs?: "fix" | "command" | "nothing";
  /** It opens the pull request itself. */
  opens?: true;
  /** Runs as its story begins. Calls `fired` when the fault has really struck. */
  inject(run: Run, story: Story, fired: () => void): unknown;
}
