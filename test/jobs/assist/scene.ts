import { testQueue } from "../../support/queue.ts";
import { startTribunal } from "../../support/tribunal.ts";

export const SECRET = ["ghp", "wWPw5k4aXcaT4fNP0UcnZwJUVFk6LO0pINUx"].join("_");

type Service = Parameters<typeof startTribunal>[0] & { config?: string };
type Pull = Parameters<Awaited<ReturnType<typeof startTribunal>>["open"]>[0];

/** A running service with one reviewed pull request. `config` is on the base branch. */
export async function withPull({ config = "", ...options }: Service = {}, pullOptions: Pull = {}) {
  const service = await startTribunal({
    repository: { files: { ".tribunal/config.yml": config } },
    ...options,
  });
  const pull = await service.open(pullOptions);
  return {
    ...service,
    pull,
    command: (body: string, author?: string) => service.settle(pull.comment(body, { author })),
    callsTo: (step: string) => service.model.calls.filter((call) => call.step === step),
    notes: () => pull.comments.map(({ body }) => body).filter((body) => body.includes("tribunal-note")),
    /** As after a crash between a job's last write and its being marked as done. */
    async repeat(kind: string) {
      const { db, queue } = await testQueue(service.environment);
      const jobs = await db
        .updateTable("jobs")
        .set({ state: "parked" })
        .where("kind", "=", kind)
        .returning("id")
        .execute();
      for (const { id } of jobs) await queue.retry(id);
      await service.settled();
      return jobs.length;
    },
  };
}
