// The real service, a local stand-in for GitHub, one signed webhook, and the review that comes back.
import { resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import { commandEnvironment } from "../src/cli/environment.ts";
import { MAX_DIFF_BYTES, parseDiff } from "../src/diff/parse-diff.ts";
import { messageOf, UsageError } from "../src/errors.ts";
import { createModelTeam } from "../src/models/team.ts";
import { readUserFile } from "../src/text/read-file.ts";
import { temporaryFolder } from "../test/support/git.ts";
import { startGitHub } from "../test/support/github/github.ts";
import { startModelServer } from "../test/support/model-server.ts";
import { startOsvServer } from "../test/support/osv-server.ts";
import { flagAnything, scripted } from "../test/support/script.ts";
import { serve } from "../test/support/serve.ts";
import { printPosted } from "./print.ts";
import { SAMPLE } from "./sample.ts";

const PATIENCE_MS = 20 * 60_000;
/** The demo keeps to its own GitHub and database, and tells nobody. */
const NOT_INHERITED =
  /^(GITHUB_|DATABASE_URL|SMTP_|PUBLIC_URL|LOG_LEVEL|TRIBUNAL_(ALLOWED_OWNERS|ALERT|WEBHOOK))/;

async function demo(file: string | undefined) {
  const diff = file ? await readUserFile(resolve(process.env.INIT_CWD ?? ".", file), MAX_DIFF_BYTES) : null;
  if (diff && parseDiff(diff).length === 0) throw new UsageError(`${file} is not a unified diff.`);
  const own = Object.fromEntries(
    Object.entries(await commandEnvironment()).filter(([name]) => !NOT_INHERITED.test(name)),
  );
  const configured = createModelTeam(own)?.modelFor("logic").name;
  console.log(
    configured
      ? `Model: ${configured}, as configured.`
      : "Model: scripted. This shows the pipeline, not review quality. Set ANTHROPIC_API_KEY or OPENAI_API_KEY for a real one.",
  );

  const github = await startGitHub();
  const osv = await startOsvServer([]);
  const model = await startModelServer({
    answer: scripted(diff ? { logic: flagAnything() } : SAMPLE.script),
  });
  try {
    const service = await serve({
      ...own,
      ...(configured ? {} : model.env()),
      ...github.env(),
      DATA_DIR: temporaryFolder(),
      OSV_API_URL: osv.url,
    });
    try {
      github.sendWebhooksTo(`${service.url}/webhook`);
      const shop = github.createRepository("acme/shop", diff ? {} : { files: SAMPLE.base });
      const pull = await shop.openPull(diff ? { diff } : SAMPLE.pull);
      console.log(
        `Opened a pull request on a local GitHub stand-in. Its signed webhook got ${github.deliveries[0]?.status}.`,
      );
      await reviewed(service.lines);
      printPosted(pull);
      const refused = github.requests.filter(({ status }) => status === 422).length;
      console.log(
        `The stand-in took ${github.requests.length} requests, and refused ${refused} as invalid (422).`,
      );
    } finally {
      await service.stop();
    }
  } finally {
    await Promise.all([github.close(), model.close(), osv.close()]);
  }
}

async function reviewed(log: string[]) {
  for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline; await sleep(50)) {
    if (log.some((line) => line.includes('"msg":"Reviewed"'))) return;
    if (log.some((line) => /"level":"(error|fatal)"|"msg":"Not reviewed"/.test(line))) break;
  }
  throw new Error(`No review was posted. The service logged:\n${log.join("\n")}`);
}

try {
  await demo(parseArgs({ allowPositionals: true }).positionals[0]);
} catch (error) {
  console.error(`demo: ${messageOf(error)}`);
  process.exitCode = error instanceof UsageError ? 2 : 1;
}
