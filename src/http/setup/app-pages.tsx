import type { FastifyReply } from "fastify";
import type { VNode } from "preact";
import type { Environment } from "../../config/environment.ts";
import { isLocalUrl } from "../../github/addresses.ts";
import { Field, Notice } from "../pages/components.tsx";
import type { AppProposal } from "./create-app.ts";
import { Form, sendStep, type Turn } from "./frame.tsx";

export function sendAppPage(turn: Turn, given: Environment): FastifyReply {
  const { publicUrl, organisation, enterpriseUrl, resolveThreads, codeScanning } = turn.entered ?? {};
  return sendStep(
    turn,
    "Create the GitHub App",
    <Form reply={turn.reply} action="/setup/app" button="Continue">
      <p>Tribunal acts on GitHub through a private App that belongs to you.</p>
      <Field
        label="Public address"
        name="publicUrl"
        type="url"
        required
        value={given.PUBLIC_URL ?? publicUrl}
        readOnly={Boolean(given.PUBLIC_URL)}
        placeholder="https://tribunal.example.com"
        hint={
          given.PUBLIC_URL
            ? "Set by PUBLIC_URL. GitHub sends its webhooks here."
            : "GitHub sends its webhooks here. It cannot reach localhost: on a laptop, start a tunnel and enter the tunnel's address."
        }
      />
      <Field
        label="Organisation (optional)"
        name="organisation"
        value={organisation}
        spellcheck={false}
        hint="The one that owns the repositories to review. Leave it empty for your personal account."
      />
      {!given.GITHUB_API_URL && (
        <Field
          label="GitHub Enterprise address (optional)"
          name="enterpriseUrl"
          type="url"
          value={enterpriseUrl}
          hint="Such as https://github.example.com or https://acme.ghe.com. Leave it empty for github.com."
        />
      )}
      <Field
        label="Let Tribunal resolve review threads"
        name="resolveThreads"
        type="checkbox"
        checked={Boolean(resolveThreads)}
        hint={
          <>
            GitHub allows this only with <code>contents: write</code>, which would also let the App push code.
            Tribunal never pushes. Without it, people resolve the threads of fixed findings themselves.
          </>
        }
      />
      <Field
        label="Let Tribunal read code scanning results"
        name="codeScanning"
        type="checkbox"
        checked={Boolean(codeScanning)}
        hint="If you use CodeQL or another scanner on GitHub, its alerts become evidence in reviews."
      />
    </Form>,
  );
}

export function sendProposalPage(
  reply: FastifyReply,
  { action, manifest, webhookUrl, permissions }: AppProposal,
): FastifyReply {
  // The person has only just said which GitHub it is, so only this page's policy can name it.
  const policy = String(reply.getHeader("content-security-policy"));
  reply.header(
    "content-security-policy",
    policy.replace("form-action 'self'", (own) => `${own} ${new URL(action).origin}`),
  );
  return sendStep(
    { reply },
    "Create the GitHub App",
    <form method="post" action={action} class="stack">
      <input type="hidden" name="manifest" value={manifest} />
      {isLocalUrl(webhookUrl) && <LocalhostWarning />}
      <p>
        GitHub will ask you to name the App, and then send you back here. Its webhooks will go to{" "}
        <code>{webhookUrl}</code>. It may:
      </p>
      <ul>
        {permissions.map(({ name, level, purpose }) => (
          <li key={purpose}>
            {purpose} (<code>{`${name}:\u00a0${level}`}</code>)
          </li>
        ))}
      </ul>
      <div class="row">
        <button type="submit" class="primary">
          Create the App on GitHub
        </button>
        <a href="/setup">Go back</a>
      </div>
    </form>,
  );
}

function LocalhostWarning(): VNode {
  return (
    <Notice tone="warn">
      GitHub cannot reach localhost, and will refuse this address. Start a tunnel, then go back and enter the
      tunnel's address, or set it as <code>PUBLIC_URL</code>.
    </Notice>
  );
}

export function sendSecretPage(turn: Turn): FastifyReply {
  return sendStep(
    turn,
    "Create the GitHub App",
    <Notice tone="warn">
      GitHub access comes from the environment, so no App is made here, but the webhook has no secret yet. Set{" "}
      <code>WEBHOOK_SECRET</code> to the secret of your webhook, and restart. To create an App here instead,
      remove <code>GITHUB_TOKEN</code>, or <code>GITHUB_APP_ID</code> and its key.
    </Notice>,
  );
}
