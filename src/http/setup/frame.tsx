import type { FastifyReply } from "fastify";
import type { ComponentChildren, VNode } from "preact";
import { Notice } from "../pages/components.tsx";
import { sendPage } from "../pages/page.tsx";
import { formToken } from "./access.ts";

const STEPS = ["Choose a model", "Create the GitHub App", "Install the App"] as const;

/** What a step's page works with. After a refusal it has the reason, and what the person had entered. */
export interface Turn {
  reply: FastifyReply;
  problem?: string;
  entered?: Record<string, string>;
}

export function sendStep(
  { reply, problem }: Turn,
  title: (typeof STEPS)[number],
  children: ComponentChildren,
): FastifyReply {
  return sendPage(reply, {
    title,
    lead: `Set-up, step ${STEPS.indexOf(title) + 1} of ${STEPS.length}`,
    children: (
      <>
        {problem && <Notice tone="bad">{problem}</Notice>}
        {children}
      </>
    ),
  });
}

interface FormProps {
  reply: FastifyReply;
  action: string;
  button: string;
  /** For a button that is not the way forward. */
  quiet?: boolean;
  children?: ComponentChildren;
}

export function Form({ reply, action, button, quiet, children }: FormProps): VNode {
  return (
    <form method="post" action={action} class="stack">
      <input type="hidden" name="csrf" value={formToken(reply.request)} />
      {children}
      <div>
        <button type="submit" class={quiet ? undefined : "primary"}>
          {button}
        </button>
      </div>
    </form>
  );
}

export function sendClosed(reply: FastifyReply): FastifyReply {
  return sendPage(reply.code(403), {
    title: "Set-up is closed",
    children: (
      <>
        <p>
          This page opens only through the one-time link in the service's log. While a setting is missing,
          each start logs a new one.
        </p>
        <p>
          <a href="/">Go to the dashboard</a>
        </p>
      </>
    ),
  });
}

export function sendFinished(reply: FastifyReply, adminTokenPath: string | null): FastifyReply {
  return sendPage(reply, {
    title: "Tribunal is ready",
    lead: "Open a pull request, and its review will follow.",
    children: (
      <>
        <Notice tone="good">Set-up is now closed, and you are signed in to the dashboard.</Notice>
        <p>
          To sign in again, or to call the API, use the admin token. It is{" "}
          {adminTokenPath ? (
            <>
              in the file <code>{adminTokenPath}</code> on the server.
            </>
          ) : (
            <>
              the value of <code>ADMIN_TOKEN</code>.
            </>
          )}
        </p>
        <p>
          If a review does not come, run <code>tribunal doctor</code> on the server.
        </p>
        <p>
          <a class="button primary" href="/">
            Open the dashboard
          </a>
        </p>
      </>
    ),
  });
}
