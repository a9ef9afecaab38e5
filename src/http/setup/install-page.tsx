import type { FastifyReply } from "fastify";
import type { VNode } from "preact";
import { installUrl } from "../../github/addresses.ts";
import { getApp } from "../../github/app.ts";
import { GitHubError } from "../../github/errors.ts";
import { EVENT_JOB, type GitHubEvent } from "../../jobs/events/event.ts";
import type { Runtime } from "../../jobs/runtime.ts";
import { firstPayloadSince } from "../../store/first-job.ts";
import { Notice } from "../pages/components.tsx";
import { Form, sendStep, type Turn } from "./frame.tsx";

const REFRESH_SECONDS = 3;

interface Watch {
  since: number;
  /** Whether the page reloads itself until a delivery has come. */
  reloads: boolean;
}

export async function sendInstallPage(
  turn: Turn,
  runtime: Runtime,
  { since, reloads }: Watch,
): Promise<FastifyReply> {
  const { reply } = turn;
  const event = EVENT_JOB.payload.safeParse(await firstPayloadSince(runtime.db, EVENT_JOB.name, since)).data;
  // A ping comes before any installation, so it shows that GitHub reaches us and no more.
  const isInstalled = event !== undefined && (reloads || event.type !== "ping");
  if (reloads && !event) reply.header("refresh", String(REFRESH_SECONDS));
  return sendStep(
    turn,
    "Install the App",
    <>
      {!isInstalled && !reloads && (await installLink(runtime))}
      {event ? (
        <Notice tone="good">The first delivery has arrived: {describe(event)}.</Notice>
      ) : (
        <Waiting reloads={reloads} />
      )}
      <Form
        reply={reply}
        action="/setup/finish"
        button={event ? "Finish" : "Finish without waiting"}
        quiet={!isInstalled}
      />
    </>,
  );
}

async function installLink({ github }: Runtime): Promise<VNode> {
  if (!github?.app) return <p>With a token there is nothing to install. Add a webhook to each repository.</p>;
  try {
    const app = await getApp(github.app);
    return (
      <>
        <p>
          Choose the repositories that <strong>{app.name}</strong> may review.
        </p>
        <p>
          <a class="button primary" href={installUrl(app)}>
            Install on GitHub
          </a>
        </p>
      </>
    );
  } catch (error) {
    if (!(error instanceof GitHubError)) throw error;
    return <Notice tone="bad">{error.message}</Notice>;
  }
}

function Waiting({ reloads }: { reloads: boolean }): VNode {
  if (!reloads) {
    return (
      <p class="muted">
        No delivery has come yet. <a href="/setup/installed">Watch for it</a>
      </p>
    );
  }
  return (
    <>
      <Notice>
        Waiting for the first delivery from GitHub. This page reloads every {REFRESH_SECONDS} seconds.{" "}
        <a href="/setup">Stop reloading</a>
      </Notice>
      <p class="muted">
        If nothing comes within a minute, <code>tribunal doctor</code> can tell why, and so can “Advanced” in
        the App's settings on GitHub.
      </p>
    </>
  );
}

function describe(event: GitHubEvent): string {
  if (event.type === "installation" && event.action === "created")
    return `the App is installed on ${event.owner}`;
  return "repository" in event ? `an event from ${event.repository}` : "GitHub can reach Tribunal";
}
