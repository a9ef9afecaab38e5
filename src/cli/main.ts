import { readdirSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { messageOf, UsageError } from "../errors.ts";
import { terminalText } from "../text/terminal.ts";
import { VERSION } from "../version.ts";
import { EXIT } from "./exit-codes.ts";

const program = new Command("tribunal")
  .description("Review pull requests with specialist personas, and remember what the team decided.")
  .version(VERSION)
  .showHelpAfterError("Run with --help for usage.")
  .exitOverride();

// Only the named command is loaded, so that none pays for another's imports.
const names = readdirSync(new URL("commands", import.meta.url)).map((file) => file.replace(/\.js$/, ""));
const named = names.filter((name) => name === process.argv[2]);
for (const name of named.length > 0 ? named : names) {
  (await import(`./commands/${name}.js`)).register(program);
}

try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = report(error);
}

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.ok : EXIT.usage;
  console.error(`tribunal: ${terminalText(messageOf(error))}`);
  return error instanceof UsageError ? EXIT.usage : EXIT.incomplete;
}
