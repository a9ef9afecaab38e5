import type { FastifyInstance } from "fastify";
import type { Database } from "../store/schema.ts";

interface HealthOptions {
  db: Database;
  /** The parts that are not configured yet. */
  missing(): Promise<{ part: string }[]>;
}

export async function healthRoutes(app: FastifyInstance, { db, missing }: HealthOptions): Promise<void> {
  app.get("/healthz", async () => ({ status: "ok" }));

  // A service that lacks settings is still ready: taking it out of a load balancer would hide the set-up page.
  app.get("/readyz", async (request, reply) => {
    try {
      await db.selectFrom("jobs").select("id").limit(1).execute();
    } catch (err) {
      request.log.warn({ err }, "The database does not answer");
      return reply.code(503).send({ status: "unavailable", error: "The database does not answer." });
    }
    return { status: "ok", missing: (await missing()).map(({ part }) => part) };
  });
}
