import { setTimeout as sleep } from "node:timers/promises";
import { getReview, resultOf } from "../../src/store/reviews.ts";
import { openStore } from "../../src/store/store.ts";
import { temporaryFolder } from "../../test/support/git.ts";
import { startGitHub } from "../../test/support/github/github.ts";
import { type ModelServerOptions, startModelServer } from "../../test/support/model-server.ts";
import { startOsvServer } from "../../test/support/osv-server.ts";
import { serve } from "../../test/support/serve.ts";

const PATIENCE_MS = 120_000;

export type RunningService = Awaited<ReturnType<typeof startRunningService>>;

/** The built service in its own process, between the stand-ins for GitHub, the model and OSV. */
export async function startRunningService(answer: ModelServerOptions["answer"], settings = {}) {
  const [github, model, osv] = await Promise.all([
    startGitHub(),
    startModelServer({ answer }),
    startOsvServer([]),
  ]);
  const environment = {
    ...github.env(),
    ...model.env("messages"),
    DATA_DIR: temporaryFolder(),
    OSV_API_URL: osv.url,
    TRIBUNAL_PUSH_DELAY_MS: "0",
    ...settings,
  };
  const service = await serve(environment);
  const { db, close } = await openStore(environment);
  github.sendWebhooksTo(`${service.url}/webhook`);

  /** The result for a pull request's head, once it is published. */
  async function published({ repository, headSha }: { repository: { fullName: string }; headSha: string }) {
    for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline; await sleep(20)) {
      const row = await db
        .selectFrom("reviews")
        .select("reviewId")
        .where((eb) => eb.and({ repository: repository.fullName, headSha, state: "published" }))
        .executeTakeFirst();
      if (row) return resultOf((await getReview(db, row.reviewId))!);
    }
    throw new Error(`No review was published. The service logged:\n${service.lines.slice(-20).join("\n")}`);
  }

  async function stop() {
    await service.stop();
    await Promise.all([close(), github.close(), model.close(), osv.close()]);
  }
  return { github, model, published, stop };
}
