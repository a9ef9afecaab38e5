import { randomUUID } from "node:crypto";
import { appendFile, mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Command } from "commander";
import { loadEnvironment } from "../../config/environment.ts";
import { messageOf } from "../../errors.ts";
import { formatResult } from "../../report/format.ts";
import { sanitizeLine } from "../../text/markdown.ts";
import { cutMarkdown } from "../../text/markdown-cut.ts";
import { paragraphs } from "../../text/phrases.ts";
import { terminalText } from "../../text/terminal.ts";
import { actOnEvent, type Report } from "../action/act.ts";
import { type ActionSettings, readActionSettings } from "../action/settings.ts";
import { EXIT_FOR_VERDICT } from "../exit-codes.ts";

/** GitHub drops a job summary over 1 MiB, and a character takes at most three bytes. */
const MAX_SUMMARY_LENGTH = 300_000;

export function register(program: Command): void {
  program
    .command("action", { hidden: true })
    .description("Act on the event of a GitHub Actions workflow")
    .addHelpText("after", "\nA workflow runs it through action.yml:\n  - uses: OWNER/tribunal@main")
    .action(run);
}

async function run(): Promise<void> {
  stopWorkflowCommands();
  // It holds the database and the fetched code, and, being new, no `.env`.
  const scratch = await mkdtemp(join(tmpdir(), "tribunal-action-"));
  try {
    const settings = readActionSettings(await loadEnvironment(scratch, console.error), scratch);
    const report = await actOnEvent(settings).catch(async (error: unknown) => {
      await tell(settings, { verdict: "incomplete", notes: [`The review failed. ${messageOf(error)}`] });
      throw error;
    });
    await tell(settings, report);
    console.log(terminalText([...report.notes, `Verdict: ${report.verdict}`].join("\n")));
    if (settings.failOnVerdict) process.exitCode = EXIT_FOR_VERDICT[report.verdict];
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}

/** The runner obeys `::` at the start of a line of the log and `##[` anywhere in one, unless it is told not to. */
function stopWorkflowCommands(): void {
  const token = randomUUID();
  console.log(`::stop-commands::${token}`);
  process.once("exit", () => console.log(`::${token}::`));
}

async function tell(
  { outputPath, summaryPath }: ActionSettings,
  { verdict, notes, result }: Report,
): Promise<void> {
  const summary = paragraphs(
    ...notes.map(sanitizeLine),
    result ? formatResult(result, "markdown", { color: false }) : null,
  );
  if (outputPath) await appendFile(outputPath, `verdict=${verdict}\n`);
  if (summaryPath) await appendFile(summaryPath, `${cutMarkdown(summary, MAX_SUMMARY_LENGTH)}\n`);
}
