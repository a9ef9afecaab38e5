import { styleText } from "node:util";
import type { Command } from "commander";
import { applyStored, secretsOf } from "../../jobs/stored-settings.ts";
import { createLogging } from "../../logging.ts";
import { counted, oneLine } from "../../text/phrases.ts";
import { terminalText } from "../../text/terminal.ts";
import { type Outcome, outcomesOf, warn } from "../doctor/check.ts";
import { checkGitHub } from "../doctor/github.ts";
import { checkDatabase, checkGit, checkMail } from "../doctor/machine.ts";
import { checkModels } from "../doctor/model.ts";
import { checkWebhook } from "../doctor/webhook.ts";
import { commandEnvironment } from "../environment.ts";
import { EXIT } from "../exit-codes.ts";

const COLOURS = { ok: "green", warn: "yellow", fail: "red", skip: "dim" } as const;

export function register(program: Command): void {
  program
    .command("doctor")
    .description("Check the database, git, GitHub, the webhook, the models and SMTP, and name each remedy")
    .addHelpText(
      "after",
      `
Run it with the service's settings. It makes one tiny call to each model, and exits 1 if a check fails.

Examples:
  tribunal doctor
  docker compose exec tribunal tribunal doctor`,
    )
    .action(doctor);
}

async function doctor(): Promise<void> {
  const given = await commandEnvironment();
  const { addSecret, redact } = createLogging(given);
  const database = await checkDatabase(given);
  for (const secret of secretsOf(database.stored)) addSecret(secret);
  const { environment, notes } = applyStored(given, database.stored);
  const checks = {
    Database: database.outcomes,
    "Set-up": notes.map(warn),
    Git: outcomesOf(checkGit),
    GitHub: outcomesOf(() => checkGitHub(environment)),
    Webhook: outcomesOf(() => checkWebhook(environment)),
    Model: outcomesOf(() => checkModels(environment)),
    SMTP: outcomesOf(() => checkMail(environment)),
  };

  const all: Outcome[] = [];
  for (const [name, outcomes] of Object.entries(checks)) {
    for (const { status, text } of await outcomes) {
      all.push({ status, text });
      console.log(
        `${styleText(COLOURS[status], status.padEnd(4))}  ${name.padEnd(8)}  ${oneLine(terminalText(redact(text)))}`,
      );
    }
  }
  const count = (wanted: Outcome["status"]): number => all.filter(({ status }) => status === wanted).length;
  console.log(`\n${counted(count("fail"), "failure")}, ${counted(count("warn"), "warning")}.`);
  if (count("fail") > 0) process.exitCode = EXIT.failed;
}
