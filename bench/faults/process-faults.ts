import { execFileSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { sql } from "kysely";
import { matches } from "../../test/support/github/faults.ts";
import type { Fault, Run, Story } from "./run.ts";

const GRACE_MS = 10_000;
const OUTAGE_MS = 1000;

const WRITES: [string, string, Fault["needs"]?][] = [
  ["creating a check run", "POST /check-runs"],
  ["updating a check run", "PATCH /check-runs/{id}"],
  ["creating a review", "POST /reviews"],
  ["creating an issue", "POST /issues"],
  ["editing a review", "PUT /reviews/{id}", "fix"],
  ["dismissing a review", "PUT /dismissals", "fix"],
  ["editing an inline comment", "PATCH /pulls/comments/{id}", "fix"],
  ["resolving a thread", "POST /graphql", "fix"],
  ["closing an issue", "PATCH /issues/{number}", "fix"],
  ["commenting", "POST /comments", "command"],
  ["reacting", "POST /reactions", "command"],
];

/** The writer never hears GitHub's answer. Any worker may be the writer, so all are killed. */
function killAfter([what, pattern, needs]: (typeof WRITES)[number]): Fault {
  return {
    name: `SIGKILL after ${what}`,
    needs,
    inject({ github, fleet, meanwhile }, _story, fired) {
      let armed = true;
      github.onWrite((request) => {
        if (!armed || !matches(pattern, request)) return;
        const { stops } = fleet;
        const { promise: dead, resolve } = Promise.withResolvers<void>();
        const kill = async () => {
          // The writer may have been stopped by whatever had the turn before.
          if (!armed || fleet.stops !== stops) return resolve();
          armed = false;
          await fleet.stop("SIGKILL", fleet.workers);
          fired();
          resolve();
          await fleet.start(fleet.workers);
        };
        meanwhile(fleet.inTurn(kill));
        return dead;
      });
    },
  };
}

function stopAtRandom(signal: "SIGKILL" | "SIGTERM"): Fault {
  return {
    name: `${signal} at a random moment`,
    inject({ fleet, random, meanwhile, violations }, _story, fired) {
      const victim = fleet.members[Math.floor(random() * fleet.members.length)]!;
      const delayMs = random() * 1000;
      const restart = async () => {
        await sleep(delayMs);
        const impatience = setTimeout(() => fleet.stop("SIGKILL", [victim]), GRACE_MS);
        const [code] = await fleet.stop(signal, [victim]).finally(() => clearTimeout(impatience));
        if (signal === "SIGTERM" && code !== 0)
          violations.push("SIGTERM gave no clean exit within the grace time");
        fired();
        await fleet.start([victim]);
      };
      meanwhile(fleet.inTurn(restart));
    },
  };
}

/** Opens the pull request, and gives the answer to its delivery. */
async function deliver({ github }: Run, story: Story): Promise<number | null> {
  const sent = github.deliveries.length;
  await story.open();
  return github.deliveries[sent]!.status;
}

function outage(name: string, begin: (run: Run) => Promise<() => unknown>): Fault {
  return {
    name: `a ${name} database answering 503`,
    opens: true,
    inject: (run, story, fired) =>
      run.fleet.inTurn(async () => {
        const end = await begin(run);
        const [status] = await Promise.all([deliver(run, story), sleep(OUTAGE_MS)]).finally(end);
        if (status === 503) fired();
        else run.violations.push(`A ${name} database answered ${status}`);
      }),
  };
}

async function lock({ db, postgres }: Run) {
  const transaction = await db.startTransaction().execute();
  if (postgres) await sql`lock table jobs in exclusive mode`.execute(transaction);
  return () => transaction.rollback().execute();
}

/** On SQLite the system refuses the process's writes to any file. PostgreSQL is made to raise its own error. */
async function fill({ db, postgres, fleet }: Run) {
  if (!postgres) {
    const limit = (bytes: string) =>
      execFileSync("prlimit", [`--pid=${fleet.web.process!.pid}`, `--fsize=${bytes}:`]);
    limit("0");
    return () => limit("unlimited");
  }
  await sql`create function full_disk() returns trigger language plpgsql as 'begin raise disk_full; end'`.execute(
    db,
  );
  for (const table of ["jobs", "model_answers", "reviews"]) {
    await sql`create trigger full_disk before insert on ${sql.table(table)} execute function full_disk()`.execute(
      db,
    );
  }
  return async () => {
    for (const table of ["reviews", "model_answers", "jobs"])
      await sql`drop trigger full_disk on ${sql.table(table)}`.execute(db);
    await sql`drop function full_disk`.execute(db);
  };
}

export const RANDOM_KILL = stopAtRandom("SIGKILL");

export const PROCESS_FAULTS: Fault[] = [
  ...WRITES.map(killAfter),
  RANDOM_KILL,
  stopAtRandom("SIGTERM"),
  outage("locked", lock),
  outage("full", fill),
  {
    name: "a delivery missed while down",
    opens: true,
    inject: (run, story, fired) =>
      run.fleet.inTurn(async () => {
        await run.fleet.stop("SIGKILL", [run.fleet.web]);
        if ((await deliver(run, story)) === 0) fired();
        await run.fleet.start([run.fleet.web]);
      }),
  },
];
