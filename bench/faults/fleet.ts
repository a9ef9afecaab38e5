import type { StandInGitHub } from "../../test/support/github/github.ts";
import { serve } from "../../test/support/serve.ts";

/** The stand-in sends nothing to a name like this. A dead process's port could be anyone's by now. */
const NOWHERE = "https://down.invalid/webhook";

export interface Member {
  role: "all" | "web" | "worker";
  process?: Awaited<ReturnType<typeof serve>>;
}

/** The service's processes, and what a container runtime does to them. */
export class Fleet {
  readonly members: Member[];
  readonly web: Member;
  readonly workers: Member[];
  /** Goes up whenever a process is stopped. */
  stops = 0;
  readonly #github: StandInGitHub;
  readonly #environment: Record<string, string | undefined>;
  #closed = false;
  #turn: Promise<unknown> = Promise.resolve();

  constructor(
    github: StandInGitHub,
    environment: Record<string, string | undefined>,
    roles: Member["role"][],
  ) {
    this.#github = github;
    this.#environment = environment;
    this.members = roles.map((role) => ({ role }));
    this.web = this.members.find(({ role }) => role !== "worker")!;
    this.workers = this.members.filter(({ role }) => role !== "web");
  }

  /** Disruptions take turns, so that each finds the whole fleet running. None begins after `close`. */
  inTurn<Value>(disruption: () => Promise<Value>): Promise<Value | undefined> {
    const turn = this.#turn.then(() => (this.#closed ? undefined : disruption()));
    this.#turn = turn.catch(() => {});
    return turn;
  }

  async start(members = this.members): Promise<void> {
    const starts = members.map(async (member) => {
      member.process = await serve(this.#environment, ["--role", member.role]);
      if (member === this.web) this.#github.sendWebhooksTo(`${member.process.url}/webhook`);
    });
    // A failure is raised only once every process that did start can be stopped.
    await Promise.allSettled(starts);
    await Promise.all(starts);
  }

  async close(): Promise<void> {
    this.#closed = true;
    await this.#turn;
    await this.stop("SIGKILL");
  }

  /** Gives the exit codes. */
  stop(signal: NodeJS.Signals, members = this.members): Promise<(number | null | undefined)[]> {
    this.stops++;
    if (members.includes(this.web)) this.#github.sendWebhooksTo(NOWHERE);
    return Promise.all(members.map((member) => member.process?.stop(signal)));
  }
}
