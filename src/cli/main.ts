import { Command, CommanderError } from "commander";
import { messageOf, UsageError } from "../errors.ts";
import { terminalText } from "../text/terminal.ts";
import { VERSION } from "../version.ts";
import { refuseEmptyValues } from "./empty-values.ts";
import { EXIT } from "./exit-codes.ts";

const COMMANDS = {
  review: () => import("./commands/review.ts"),
  serve: () => import("./commands/serve.ts"),
  doctor: () => import("./commands/doctor.ts"),
  profiles: () => import("./commands/profiles.ts"),
  decisions: () => import("./commands/decisions.ts"),
  "dismiss-resolved": () => import("./commands/dismiss-resolved.ts"),
  init: () => import("./commands/init.ts"),
  config: () => import("./commands/config.ts"),
  rules: () => import("./commands/rules.ts"),
  eval: () => import("./commands/eval.ts"),
  db: () => import("./commands/db.ts"),
  action: () => import("./commands/action.ts"),
};

const program = new Command("tribunal")
  .description("Review pull requests with specialist personas, and remember what the team decided.")
  .version(VERSION)
  .addHelpText(
    "after",
    `
Examples:
  tribunal review        Review this branch and the working tree
  tribunal serve         Run the service
  tribunal help review   Show a command's flags and examples`,
  )
  .showHelpAfterError("Run with --help for usage.")
  .hook("preAction", (_program, command) => refuseEmptyValues(command))
  .exitOverride();

// Only the named command is loaded, so that none pays for another's imports.
const all = Object.entries(COMMANDS);
const named = all.filter(([name]) => name === process.argv[2]);
for (const [, load] of named.length > 0 ? named : all) (await load()).register(program);

// A reader that has had enough, such as `head`, is no failure.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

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
