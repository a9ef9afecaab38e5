import { z } from "zod";
import { UsageError } from "../../errors.ts";
import { apiUrlOf, newAppUrl } from "../../github/addresses.ts";
import { convertManifest } from "../../github/app.ts";
import { anonymousApi } from "../../github/connection.ts";
import { readGitHubHost } from "../../github/settings.ts";
import {
  APP_EVENTS,
  CODE_SCANNING,
  NEEDED_PERMISSIONS,
  type Permission,
  RESOLVING_THREADS,
} from "../../jobs/app-grants.ts";
import { storeSetting } from "../../jobs/stored-settings.ts";
import { recordAudit } from "../../store/audit.ts";
import { putValue, readValues, removeValue } from "../../store/instance-values.ts";
import { isSameToken, newToken } from "../admin-token.ts";
import { ACTOR, readForm, type Setup, urlField } from "./setup.ts";

const PENDING = "setup.pending_app";
const MAX_APP_NAME_LENGTH = 34;

const formSchema = z.object({
  publicUrl: urlField("The public address"),
  organisation: z
    .string()
    .regex(/^\w[\w-]{0,99}$/, "Give the organisation as it stands in its address on GitHub, such as acme.")
    .default(""),
  enterpriseUrl: urlField("The address of GitHub Enterprise").optional(),
  resolveThreads: z.string().optional(),
  codeScanning: z.string().optional(),
});
const pendingSchema = z.object({ state: z.string(), apiUrl: z.string(), publicUrl: z.string() });

/** What the browser takes to GitHub. */
export interface AppProposal {
  action: string;
  manifest: string;
  webhookUrl: string;
  permissions: Permission[];
}

/** `browserUrl` is where the person has this page open. GitHub sends them back there, where their cookie is. */
export async function proposeApp(
  setup: Setup,
  body: Record<string, string>,
  browserUrl: string,
): Promise<AppProposal> {
  await refuseSecondApp(setup);
  const { db, given } = setup;
  const form = readForm(formSchema, { ...body, ...(given.PUBLIC_URL && { publicUrl: given.PUBLIC_URL }) });
  const { publicUrl, organisation, enterpriseUrl } = form;
  const host = readGitHubHost({
    GITHUB_API_URL: given.GITHUB_API_URL ?? (enterpriseUrl && apiUrlOf(enterpriseUrl)),
  });
  const permissions = [
    ...NEEDED_PERMISSIONS,
    ...(form.resolveThreads ? [RESOLVING_THREADS] : []),
    ...(form.codeScanning ? [CODE_SCANNING] : []),
  ];
  const state = newToken();
  await putValue(db, PENDING, JSON.stringify({ state, apiUrl: host.apiUrl, publicUrl }));
  const webhookUrl = `${publicUrl}/webhook`;
  const manifest = {
    // Names are unique across GitHub. The person can change this one there.
    name: `Tribunal ${organisation || new URL(publicUrl).hostname}`.slice(0, MAX_APP_NAME_LENGTH),
    description: "Reviews pull requests.",
    url: publicUrl,
    hook_attributes: { url: webhookUrl },
    redirect_url: `${browserUrl}/setup/created`,
    setup_url: `${browserUrl}/setup/installed`,
    public: false,
    default_permissions: Object.fromEntries(permissions.map(({ name, level }) => [name, level])),
    default_events: APP_EVENTS,
  };
  const action = `${newAppUrl(host, organisation)}?state=${state}`;
  return { action, manifest: JSON.stringify(manifest), webhookUrl, permissions };
}

/** Takes the credentials of the App that GitHub has just made. */
export async function adoptApp(
  setup: Setup,
  { code = "", state = "" }: Record<string, string>,
): Promise<void> {
  await refuseSecondApp(setup);
  const { db } = setup;
  const text = (await readValues(db, [PENDING])).get(PENDING);
  const pending = text && pendingSchema.parse(JSON.parse(text));
  if (!pending || !code || !isSameToken(state, pending.state)) {
    throw new UsageError(
      "This answer from GitHub does not belong to the App that was last prepared here. Start this step again.",
    );
  }
  const { apiUrl, publicUrl } = pending;
  const app = await convertManifest(anonymousApi({ GITHUB_API_URL: apiUrl }), code);
  if (!app?.webhookSecret) {
    throw new UsageError(
      "GitHub did not hand over the App's credentials, which it does once and within an hour. Delete that App on GitHub, and start this step again.",
    );
  }
  const { id, privateKey, webhookSecret } = app;
  for (const secret of [privateKey, webhookSecret]) setup.logging.addSecret(secret);
  await storeSetting(db, "app", { apiUrl, id, privateKey, webhookSecret, publicUrl });
  await removeValue(db, PENDING);
  await recordAudit(db, { actor: ACTOR, action: "app.created", repository: null, detail: app.url });
}

async function refuseSecondApp({ runtime, given }: Setup): Promise<void> {
  if ((await runtime()).github) throw new UsageError("GitHub access is already set.");
  if (given.WEBHOOK_SECRET) {
    throw new UsageError(
      "WEBHOOK_SECRET is set, and would win over the secret that GitHub makes for a new App. Remove it and restart, or create the App by hand.",
    );
  }
}
