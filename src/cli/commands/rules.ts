import { type Command, InvalidArgumentError } from "commander";
import { explainRule } from "../rules/explain.ts";
import { MAX_HISTORY_COMMITS } from "../rules/history.ts";
import { registerMine } from "../rules/mine.ts";
import { registerStats } from "../rules/stats.ts";
import { testRules } from "../rules/test.ts";
import { validateRules } from "../rules/validate.ts";

export function register(program: Command): void {
  const rules = program
    .command("rules")
    .description("Check, explain, test, measure and mine a repository's rules");

  rules
    .command("validate")
    .description("Check the rule files in the working tree")
    .addHelpText(
      "after",
      "\nExits 2 if there is an error. Warnings alone exit 0.\n\nExample:\n  tribunal rules validate",
    )
    .action(validateRules);

  rules
    .command("explain")
    .description("Show a rule as it was read, with its defaults")
    .argument("<ID>", "the rule's file name without its extension")
    .addHelpText(
      "after",
      "\nExamples:\n  tribunal rules explain no-console\n  tribunal rules explain map-parse-int",
    )
    .action(explainRule);

  rules
    .command("test")
    .description("Run the rules' examples, and report precision and recall")
    .argument("[ID...]", "the rules to test (default: all but the built-in ones)")
    .option("--history <N>", "also show where the rules would have fired in the last N commits", commitCount)
    .option("--json", "print JSON")
    .addHelpText(
      "after",
      `
Exits 1 if an example fails, 2 if a rule is broken, and 3 if the model fails.
Plain-language rules need a model, and are reported as not run without one.

Examples:
  tribunal rules test
  tribunal rules test no-console --history 200`,
    )
    .action(testRules);

  registerStats(rules);
  registerMine(rules);
}

function commitCount(text: string): number {
  const count = /^\d+$/.test(text.trim()) ? Number(text) : 0;
  if (count >= 1 && count <= MAX_HISTORY_COMMITS) return count;
  throw new InvalidArgumentError(`Give a whole number from 1 to ${MAX_HISTORY_COMMITS}.`);
}
