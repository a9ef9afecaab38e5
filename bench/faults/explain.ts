import type { Run, Story } from "./run.ts";

/** What the service knows of a pull request that is taking too long, since its database goes when the run ends. */
export async function explainWait({ db, github }: Run, { name, repository, pull }: Story): Promise<string> {
  const deliveries = github.deliveries.filter(
    ({ payload }) => payload.pull_request?.id === pull!.id && payload.sender.type !== "Bot",
  );
  const [jobs, reviews, missed] = await Promise.all([
    db
      .selectFrom("jobs")
      .select(["kind", "state", "attempts", "error"])
      .where("lane", "like", `%:${repository.fullName}#${pull!.number}`)
      .execute(),
    db
      .selectFrom("reviews")
      .select(["headSha", "state", "verdict", "postId", "error"])
      .where((eb) => eb.and({ repository: repository.fullName, pullNumber: pull!.number }))
      .execute(),
    db.selectFrom("missedDeliveries").selectAll().execute(),
  ]);
  const rows = [
    ...deliveries.map(({ id, action, status }) => ({ id, action, status })),
    ...missed.filter(({ guid }) => deliveries.some((delivery) => delivery.guid === guid)),
    ...jobs,
    ...reviews,
  ];
  return [`Still waiting for ${name} at ${pull!.headSha}:`, ...rows.map((row) => JSON.stringify(row))].join(
    "\n  ",
  );
}
