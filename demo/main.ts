// The real service, a local stand-in for GitHub, one signed webhook, and the review that comes back.
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { commandEnvironment } from "../src/cli/environment.ts";
import { MAX_DIFF_BYTES, parseDiff } from "../src/diff/parse-diff.ts";
import { messageOf, UsageError } from "../src/errors.ts";
import { createModelTeam } from "../src/models/team.ts";
import { readUserFile } from "../src/text/read-file.ts";
import { flagAnything } from "../test/support/script.ts";
import { printPosted } from "./print.ts";
import { SAMPLE } from "./sample.ts";
import { type Stage, withStage } from "./stage.ts";
import { playWeek } from "./week.ts";

/** The demo keeps to its own GitHub and database, and tells nobody. */
const NOT_INHERITED =
  /^(GITHUB_|DATABASE_URL|SMTP_|PUBLIC_URL|LOG_LEVEL|TRIBUNAL_(ALLOWED_OWNERS|ALERT|WEBHOOK))/;

async function demo(file: string | undefined, dashboard: boolean) {
  const diff = file ? await readUserFile(resolve(process.env.INIT_CWD ?? ".", file), MAX_DIFF_BYTES) : null;
  if (diff && parseDiff(diff).length === 0) throw new UsageError(`${file} is not a unified diff.`);
  const own = Object.fromEntries(
    Object.entries(await commandEnvironment()).filter(([name]) => !NOT_INHERITED.test(name)),
  );
  const configured = createModelTeam(own)?.modelFor("logic").name;
  console.log(
    configured
      ? `Model: ${configured}, as configured.`
      : "Model: scripted, at a made-up price. This shows the pipeline, not review quality. Set ANTHROPIC_API_KEY or OPENAI_API_KEY for a real one.",
  );

  const script = diff ? { logic: flagAnything() } : SAMPLE.script;
  await withStage({ script, own, ownModel: Boolean(configured) }, async (stage) => {
    const { github, settle } = stage;
    const shop = github.createRepository("acme/shop", diff ? {} : { files: SAMPLE.base });
    // A real model is paid for one review only.
    if (dashboard && !configured) {
      console.log("Reviewing a few sample pull requests, dated back over a week...");
      await playWeek(stage, shop);
    }
    const pull = await shop.openPull(diff ? { diff } : SAMPLE.pull);
    console.log(
      `Opened a pull request on a local GitHub stand-in. Its signed webhook got ${github.deliveries[0]?.status}.`,
    );
    await settle(Promise.resolve());
    printPosted(pull);
    const refused = github.requests.filter(({ status }) => status === 422).length;
    console.log(
      `The stand-in took ${github.requests.length} requests, and refused ${refused} as invalid (422).`,
    );
    if (dashboard) await stayOpen(stage);
  });
}

async function stayOpen({ url, token }: Stage) {
  const stopped = new Promise((resolve) => process.on("SIGINT", resolve).on("SIGTERM", resolve));
  console.log(`\nDashboard: ${url}\nToken:     ${token}\n\nPress Ctrl-C to stop. Nothing is kept.`);
  await stopped;
}

try {
  const { positionals, values } = parseArgs({
    allowPositionals: true,
    options: { dashboard: { type: "boolean", default: false } },
  });
  await demo(positionals[0], values.dashboard);
} catch (error) {
  console.error(`demo: ${messageOf(error)}`);
  process.exitCode = error instanceof UsageError ? 2 : 1;
}
