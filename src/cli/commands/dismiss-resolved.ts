import type { Command } from "commander";
import { decideFromReplies } from "../../jobs/replies/decide.ts";
import { settle } from "../../jobs/settle.ts";
import { counted } from "../../text/phrases.ts";
import { describeDecision } from "../decisions/describe.ts";
import { commandEnvironment } from "../environment.ts";
import { withPullRequest } from "../pull-request.ts";

export function register(program: Command): void {
  program
    .command("dismiss-resolved")
    .description("Log the decisions in a pull request's replies, and resolve their threads")
    .argument("<PR_URL>")
    .addHelpText("after", "\nExample:\n  tribunal dismiss-resolved https://github.com/acme/shop/pull/12")
    .action(run);
}

async function run(url: string): Promise<void> {
  await withPullRequest(url, await commandEnvironment(), "create", async (context) => {
    const decisions = await decideFromReplies(context);
    await settle(context);
    console.log(
      [...decisions.map(describeDecision), `Logged ${counted(decisions.length, "decision")}.`].join("\n\n"),
    );
  });
}
