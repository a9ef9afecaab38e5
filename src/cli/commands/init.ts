import type { Command } from "commander";
import { initialise } from "../init/initialise.ts";

export function register(program: Command): void {
  program
    .command("init")
    .description("Write a commented .tribunal/config.yml that fits this repository")
    .option("--force", "overwrite the files that already exist")
    .addHelpText(
      "after",
      `
Converts the files of Greptile, Sigilix, OwlSight and Kodus, and leaves the originals in place.

Examples:
  tribunal init
  tribunal init --force`,
    )
    .action(initialise);
}
