// The real service between local stand-ins for GitHub, OSV and, unless one is configured, the model.
import { setTimeout as sleep } from "node:timers/promises";
import type { Environment } from "../src/config/environment.ts";
import { newToken } from "../src/http/admin-token.ts";
import { openStore } from "../src/store/store.ts";
import { temporaryFolder } from "../test/support/git.ts";
import { startGitHub } from "../test/support/github/github.ts";
import { startModelServer } from "../test/support/model-server.ts";
import { startOsvServer } from "../test/support/osv-server.ts";
import { type Script, scripted } from "../test/support/script.ts";
import { serve } from "../test/support/serve.ts";

const PATIENCE_MS = 20 * 60_000;
/** Made up, so that the dashboard has a cost to show. */
const SCRIPTED_PRICES = { TRIBUNAL_MODEL_PRICES: "3/15" };

interface StageOptions {
  script: Script;
  /** The user's settings. */
  own: Environment;
  ownModel: boolean;
}

export interface Stage {
  github: Awaited<ReturnType<typeof startGitHub>>;
  db: Awaited<ReturnType<typeof openStore>>["db"];
  url: string;
  token: string;
  /** What the scripted model answers. It can be changed between pull requests. */
  script: Script;
  /** Waits until the service has dealt with an action. */
  settle<Value>(action: Promise<Value>): Promise<Value>;
}

export async function withStage(
  { own, ownModel, ...options }: StageOptions,
  play: (stage: Stage) => Promise<void>,
) {
  const script = { ...options.script };
  const github = await startGitHub();
  const osv = await startOsvServer([]);
  const model = await startModelServer({ answer: scripted(script) });
  const closers: (() => Promise<unknown>)[] = [github.close, model.close, osv.close];
  try {
    const token = newToken();
    const DATA_DIR = temporaryFolder();
    const service = await serve({
      ...own,
      ...(ownModel ? {} : { ...model.env(), ...SCRIPTED_PRICES }),
      ...github.env(),
      ADMIN_TOKEN: token,
      DATA_DIR,
      OSV_API_URL: osv.url,
    });
    closers.unshift(service.stop);
    const { db, close } = await openStore({ DATA_DIR });
    closers.unshift(close);
    github.sendWebhooksTo(`${service.url}/webhook`);

    async function settle<Value>(action: Promise<Value>) {
      const value = await action;
      const unfinished = db.selectFrom("jobs").select("id").where("state", "!=", "done");
      for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline; await sleep(50)) {
        await github.webhooksAnswered();
        if (service.lines.some((line) => /"level":"(error|fatal)"|"msg":"Not reviewed"/.test(line))) break;
        if (!(await unfinished.where("runAt", "<", Date.now() + 60_000).executeTakeFirst())) return value;
      }
      throw new Error(`The service did not finish. It logged:\n${service.lines.join("\n")}`);
    }
    await play({ github, db, url: service.url, token, script, settle });
  } finally {
    for (const close of closers) await close();
  }
}
