import { type Command, Option } from "commander";
import { loadConfig } from "../../config/load-config.ts";
import { readOperatorDefaults } from "../../config/operator-defaults.ts";
import { readCases } from "../../evaluation/cases.ts";
import { evaluate } from "../../evaluation/evaluate.ts";
import { reportOn } from "../../evaluation/report.ts";
import { readReviewLimits } from "../../review/settings.ts";
import { terminalText } from "../../text/terminal.ts";
import { commandEnvironment } from "../environment.ts";
import { type ModelFlags, openModels } from "../eval/models.ts";
import { formatReport } from "../eval/table.ts";
import { EXIT } from "../exit-codes.ts";
import { reportConfigProblems } from "../review/config-problems.ts";

export function register(program: Command): void {
  program
    .command("eval")
    .description("Score a model's reviews against the issues that a good review finds")
    .argument("<DIR>", "a folder of cases, each with pr.diff, golden.json, and optionally pr.json and repo/")
    .option("-m, --model <model>", "model of the specialists and the verifier (default: TRIBUNAL_MODEL)")
    .option("--lead-model <model>", "model of the lead (default: TRIBUNAL_LEAD_MODEL)")
    .option(
      "--judge-model <model>",
      "model that matches findings to golden comments (default: the main model)",
    )
    .option("-p, --profile <name>", "set of personas; see `tribunal profiles`")
    .option("--record <dir>", "store every model answer in this folder")
    .addOption(new Option("--replay <dir>", "answer from a recording, and call no model").conflicts("record"))
    .option("--json", "print scores, findings and matches as JSON")
    .addHelpText(
      "after",
      `
Examples:
  tribunal eval cases -m claude-haiku-5-5 --judge-model claude-sonnet-5-5
  tribunal eval cases --record runs/first
  tribunal eval cases --replay runs/first --json

After an interruption or a failed call, the same command asks only for what is missing.
Exit codes: 0 every case was scored, 2 wrong call or case, 3 some case was not scored.`,
    )
    .action(run);
}

async function run(dir: string, flags: ModelFlags & { json?: boolean }): Promise<void> {
  const environment = await commandEnvironment();
  const cases = await readCases(dir);
  const operator = await readOperatorDefaults(environment);
  const models = await openModels(dir, flags, environment);
  let done = 0;
  const trials = await evaluate(cases, {
    models: models.team,
    limits: readReviewLimits(environment),
    async configFor(base) {
      const config = await loadConfig({ operator, base, profile: flags.profile });
      reportConfigProblems(config.problems, null);
      return config;
    },
    onTrial({ name, problems }) {
      console.error(
        terminalText(`[${++done}/${cases.length}] ${name}${problems.length > 0 ? ": not scored" : ""}`),
      );
    },
  });
  const report = reportOn(trials, models.names);
  process.stdout.write(flags.json ? `${JSON.stringify(report, null, 2)}\n` : formatReport(report));
  if (report.cases.every(({ score }) => score !== null)) await models.finish();
  else process.exitCode = EXIT.incomplete;
}
