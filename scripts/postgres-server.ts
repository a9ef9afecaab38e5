import { execFileSync, spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";

const DEBIAN_PROGRAMS = "/usr/lib/postgresql";

/** Starts a throwaway PostgreSQL on loopback. Tests skip its disk flushes; a benchmark should ask for `durable`. */
export async function startPostgres({
  durable = false,
} = {}): Promise<{ url: string; stop(): Promise<void> }> {
  const programs = newestPrograms();
  const folder = mkdtempSync(join(tmpdir(), "tribunal-postgres-"));
  const remove = (): void => rmSync(folder, { recursive: true, force: true });
  try {
    // The server's programs refuse to run as root.
    const user = process.getuid?.() === 0 ? { uid: idOfPostgres("-u"), gid: idOfPostgres("-g") } : null;
    if (user) chownSync(folder, user.uid, user.gid);
    const options = { cwd: folder, env: { LC_ALL: "C" }, ...user };
    const password = randomBytes(16).toString("hex");
    writeFileSync(join(folder, "password"), password, { mode: 0o644 });
    const initdb = "-D data -U tribunal --pwfile password -A scram-sha-256 -E UTF8 --no-sync";
    execFileSync(join(programs, "initdb"), initdb.split(" "), { ...options, stdio: "pipe" });

    const port = await freePort();
    const flags = `-D data -h 127.0.0.1 -p ${port} -N 300 -c unix_socket_directories= -c fsync=${durable}`;
    const server = spawn(join(programs, "postgres"), flags.split(" "), {
      ...options,
      stdio: ["ignore", "ignore", "pipe"],
    });
    const exited = once(server, "exit");
    await new Promise<void>((resolve, reject) => {
      let output = "";
      server.stderr.on("data", (chunk) => {
        output = (output + chunk).slice(-4000);
        if (output.includes("ready to accept connections")) resolve();
      });
      exited.then(() => reject(new Error(`PostgreSQL did not start:\n${output}`)), reject);
    });
    return {
      url: `postgres://tribunal:${password}@127.0.0.1:${port}/postgres`,
      async stop() {
        server.kill("SIGINT");
        await exited;
        remove();
      },
    };
  } catch (error) {
    remove();
    throw error;
  }
}

function newestPrograms(): string {
  const programs = (existsSync(DEBIAN_PROGRAMS) ? readdirSync(DEBIAN_PROGRAMS) : [])
    .sort((a, b) => Number(b) - Number(a))
    .map((version) => join(DEBIAN_PROGRAMS, version, "bin"))
    .find((folder) => existsSync(join(folder, "initdb")));
  if (programs) return programs;
  throw new Error(
    `No server in ${DEBIAN_PROGRAMS}. Install the postgresql package, or set TEST_DATABASE_URL.`,
  );
}

function idOfPostgres(flag: "-u" | "-g"): number {
  return Number(execFileSync("id", [flag, "postgres"], { encoding: "utf8" }));
}

async function freePort(): Promise<number> {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), "close");
  return port;
}
