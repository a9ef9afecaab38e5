import { type Command, Option } from "commander";
import type { Logger } from "pino";
import { createLogging } from "../../logging.ts";
import { ROLES, type Role, type Service, startService } from "../../server.ts";
import { commandEnvironment } from "../environment.ts";
import { EXIT } from "../exit-codes.ts";

/** Containers get ten seconds between SIGTERM and SIGKILL. */
const STOP_DEADLINE_MS = 7500;

interface Flags {
  port?: string;
  host?: string;
  model?: string;
  leadModel?: string;
  profile?: string;
  role: Role;
}

export function register(program: Command): void {
  program
    .command("serve")
    .description("Run the service: receive GitHub's webhooks and review pull requests")
    .option("-p, --port <port>", "port to listen on; 0 picks a free one (default: PORT, or 8000)")
    .option("--host <host>", "address to listen on (default: HOST, or 0.0.0.0)")
    .option("-m, --model <model>", "model of the specialists (default: TRIBUNAL_MODEL)")
    .option("--lead-model <model>", "model of the lead (default: TRIBUNAL_LEAD_MODEL)")
    .option("--profile <name>", "profile where a repository names none (default: TRIBUNAL_PROFILE)")
    .addOption(
      new Option("--role <role>", "answer requests, run jobs, or both").choices(ROLES).default("all"),
    )
    .addHelpText(
      "after",
      `
Examples:
  tribunal serve
  tribunal serve --port 3000 --model claude-sonnet-5-5
  DATABASE_URL=postgres://db.internal/tribunal tribunal serve --role worker`,
    )
    .action(serve);
}

async function serve(flags: Flags): Promise<void> {
  const environment = await commandEnvironment({
    PORT: flags.port,
    HOST: flags.host,
    TRIBUNAL_MODEL: flags.model,
    TRIBUNAL_LEAD_MODEL: flags.leadModel,
    TRIBUNAL_PROFILE: flags.profile,
  });
  const logging = createLogging(environment);
  // Node's own report of a crash would bypass redaction.
  process.on("uncaughtException", (err) => {
    logging.log.fatal({ err }, "The service crashed");
    process.exit(EXIT.incomplete);
  });
  // Listeners stay for good: a terminal and a parent process often send the same signal one after the other.
  const signalled = new Promise((resolve) => process.on("SIGTERM", resolve).on("SIGINT", resolve));
  const starting = startService({ environment, role: flags.role, logging });
  await Promise.race([signalled, starting.then(() => signalled)]);
  await stop(starting, logging.log);
}

async function stop(starting: Promise<Service>, log: Logger): Promise<void> {
  log.info("Stopping");
  setTimeout(() => {
    log.warn("Stopped at the deadline. Unfinished jobs will run again.");
    process.exit(EXIT.ok);
  }, STOP_DEADLINE_MS);
  await (await starting).stop();
  // A handler that ignored its signal could keep the process alive.
  process.exit(EXIT.ok);
}
