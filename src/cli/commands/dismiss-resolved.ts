import type { Command } from "commander";
import { catchUp, recover, settleIfKnown } from "../../jobs/recover/recover.ts";
import { lastPublished } from "../../store/reviews.ts";
import { counted } from "../../text/phrases.ts";
import { describeDecision } from "../decisions/describe.ts";
import { commandEnvironment } from "../environment.ts";
import { withPullRequest } from "../pull-request.ts";
import { findDatabase, warnIfNoDatabase } from "../store.ts";

export function register(program: Command): void {
  program
    .command("dismiss-resolved")
    .description("Log the decisions in a pull request's replies, and resolve their threads")
    .argument("<PR_URL>")
    .addHelpText("after", "\nExample:\n  tribunal dismiss-resolved https://github.com/acme/shop/pull/12")
    .action(run);
}

async function run(url: string): Promise<void> {
  const database = await findDatabase(await commandEnvironment());
  warnIfNoDatabase(database, "create");
  await withPullRequest(url, database, "create", async (context) => {
    const recovered = await recover(context);
    const decisions = [...recovered, ...(await catchUp(context))];
    if (!(await lastPublished(context.db, context.key))) {
      const { login } = context.api.self;
      console.error(`Tribunal has no review here as ${login}. Use the credentials that posted it.`);
    } else if (!(await settleIfKnown(context)) && decisions.length > 0) {
      console.error(
        "The verdict is unchanged, since the posts do not hold the whole review. Review again to update it.",
      );
    }
    console.log(
      [...decisions.map(describeDecision), `Logged ${counted(decisions.length, "decision")}.`].join("\n\n"),
    );
  });
}
