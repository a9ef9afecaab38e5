import type { Command } from "commander";
import { showConfig } from "../config/show.ts";
import { validateConfig } from "../config/validate.ts";

export function register(program: Command): void {
  const config = program.command("config").description("Check and explain a repository's configuration");

  withSources(config.command("validate"))
    .description("Check the config, rules and personas in the working tree")
    .addHelpText(
      "after",
      `
Exits 2 if there is an error. Warnings alone exit 0.

Examples:
  tribunal config validate
  tribunal config validate --central ../.tribunal`,
    )
    .action(validateConfig);

  withSources(config.command("show"))
    .description("Show the effective values and where each came from")
    .argument("[PATH]", "a file or folder (default: the repository's root)")
    .option("--json", "print JSON")
    .addHelpText(
      "after",
      `
Examples:
  tribunal config show
  tribunal config show src/payments/refund.ts --json`,
    )
    .action(showConfig);
}

function withSources(command: Command): Command {
  return command
    .option("--config <FILE>", "use this file in place of the root's config.yml")
    .option("--central <DIR>", "a checkout of the organisation's central repository");
}
