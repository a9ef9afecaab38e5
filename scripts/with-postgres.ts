// Runs a command with TEST_DATABASE_URL set: to a throwaway PostgreSQL, unless it already names one.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { startPostgres } from "./postgres-server.ts";

const [command, ...args] = process.argv.slice(2);
if (!command) {
  console.error("Usage: tsx scripts/with-postgres.ts COMMAND [ARGUMENT…]");
  process.exit(2);
}

const postgres = process.env.TEST_DATABASE_URL ? null : await startPostgres();
try {
  const env = { ...process.env, ...(postgres && { TEST_DATABASE_URL: postgres.url }) };
  const child = spawn(command, args, { env, stdio: "inherit" });
  for (const signal of ["SIGINT", "SIGTERM"] as const) process.on(signal, () => child.kill(signal));
  const [code] = await once(child, "exit");
  process.exitCode = code ?? 1;
} finally {
  await postgres?.stop();
}
