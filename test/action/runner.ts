// Runs the steps of action.yml as a runner does, between the stand-ins.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";
import { parse } from "yaml";
import { temporaryFolder } from "../support/git.ts";
import { startGitHub } from "../support/github/github.ts";
import type { RepositoryOptions } from "../support/github/repository.ts";
import { startModelServer } from "../support/model-server.ts";
import { type Script, scripted } from "../support/script.ts";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const ACTION = parse(readFileSync(join(ROOT, "action.yml"), "utf8"));
const BOT = "github-actions[bot]";

interface Run {
  /** By default, the last thing that a person did. */
  event?: { event: string; payload: unknown };
  inputs?: Record<string, string>;
  env?: Record<string, string | undefined>;
  readOnly?: boolean;
  onStart?(stop: () => void): void;
}

export async function startWorkflow(script: Script, repository?: RepositoryOptions) {
  const github = await startGitHub();
  const model = await startModelServer({ answer: (call) => scripted(script)(call) });
  onTestFinished(async () => void (await Promise.all([github.close(), model.close()])));
  // Nothing listens there: the stand-in's log of deliveries supplies the event files.
  github.sendWebhooksTo(`${github.url}/no-receiver`, { source: "repository" });
  const shop = github.createRepository("acme/shop", repository);
  const workspace = temporaryFolder();
  const lastEvent = () =>
    github.deliveries.findLast(
      ({ payload }) => (payload as { sender: { login: string } }).sender.login !== BOT,
    )!;

  async function run({ event = lastEvent(), inputs = {}, env = {}, readOnly, onStart }: Run = {}) {
    const files = temporaryFolder();
    for (const name of ["output", "summary"]) writeFileSync(join(files, name), "");
    writeFileSync(join(files, "event"), JSON.stringify(event.payload));
    const values: Record<string, string> = {
      "github.token": github.tokenEnv({ login: BOT, readOnly }).GITHUB_TOKEN,
      "github.action_path": ROOT,
    };
    const expand = (template: string) => template.replace(/\$\{\{ (\S+) \}\}/g, (_, name) => values[name]!);
    for (const [name, input] of Object.entries<{ default?: string }>(ACTION.inputs))
      values[`inputs.${name}`] = inputs[name] ?? expand(input.default ?? "");

    // The install step is left out: this checkout is built already.
    const step = ACTION.runs.steps.find(({ id }: { id: string }) => id === "review");
    const child = spawn("bash", ["--noprofile", "--norc", "-eo", "pipefail", "-c", expand(step.run)], {
      cwd: expand(step["working-directory"]),
      stdio: ["ignore", "pipe", "inherit"],
      env: {
        PATH: process.env.PATH,
        GITHUB_API_URL: github.apiUrl,
        GITHUB_EVENT_NAME: event.event,
        GITHUB_EVENT_PATH: join(files, "event"),
        GITHUB_OUTPUT: join(files, "output"),
        GITHUB_STEP_SUMMARY: join(files, "summary"),
        GITHUB_WORKSPACE: workspace,
        OSV_API_URL: `${model.url}/no-osv`,
        ...model.env(),
        ...env,
        ...Object.fromEntries(Object.entries<string>(step.env).map(([name, value]) => [name, expand(value)])),
      },
    });
    onStart?.(() => child.kill("SIGINT"));
    const [log, [code]] = await Promise.all([text(child.stdout), once(child, "exit")]);
    const read = (name: string) => readFileSync(join(files, name), "utf8");
    return { code, log, verdict: /^verdict=(\w+)\n$/.exec(read("output"))?.[1], summary: read("summary") };
  }
  return { github, model, shop, workspace, lastEvent, run };
}
