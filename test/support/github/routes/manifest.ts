// The pages that a person clicks through to create an App from a manifest and to install it.
import { randomBytes } from "node:crypto";
import { newPrivateKey } from "../auth.ts";
import { type Call, created, found, type Reply, type Routes } from "../http.ts";
import { install } from "../installations.ts";
import { appJson } from "../shapes.ts";

const MAX_NAME_CHARACTERS = 34;

const PERMISSION_FOR_EVENT: Record<string, string> = {
  pull_request: "pull_requests",
  pull_request_review: "pull_requests",
  pull_request_review_comment: "pull_requests",
  pull_request_review_thread: "pull_requests",
  issue_comment: "issues",
  issues: "issues",
  check_run: "checks",
  check_suite: "checks",
  push: "contents",
  repository: "metadata",
};

export const manifestRoutes: Routes = {
  "POST /settings/apps/new": (call) => confirmationPage(call, "maintainer"),
  "POST /organizations/{org}/settings/apps/new": (call) => confirmationPage(call, call.params.org!),

  "POST /settings/apps": (call) => {
    const { manifest: text, name, owner, state } = formOf(call);
    const manifest = JSON.parse(text!);
    const code = randomBytes(20).toString("hex");
    call.world.manifestCodes.set(code, {
      id: call.world.app.id + 1,
      name: name!,
      owner: owner!,
      slug: name!.toLowerCase().replace(/\W+/g, "-"),
      privateKey: newPrivateKey(),
      webhookSecret: randomBytes(20).toString("hex"),
      webhookUrl: manifest.hook_attributes?.active === false ? null : (manifest.hook_attributes?.url ?? null),
      setupUrl: manifest.setup_url ?? null,
      permissions: { metadata: "read", ...manifest.default_permissions },
      events: manifest.default_events ?? [],
    });
    return redirect(manifest.redirect_url, { code, ...(state && { state }) });
  },

  "POST /app-manifests/{code}/conversions": ({ world, params }) => {
    const app = Object.assign(world.app, found(world.manifestCodes.get(params.code!)));
    world.manifestCodes.delete(params.code!);
    // The stand-in knows one App at a time, and a new one is installed nowhere.
    world.installations.length = 0;
    return created({ ...appJson(world, app), pem: app.privateKey, webhook_secret: app.webhookSecret });
  },

  "GET /apps/{slug}/installations/new": ({ world, params, url }) => {
    found(params.slug === world.app.slug || null);
    const fields = `<label>Account <input name="account" value="${escaped(world.app.owner)}"></label>`;
    return page(200, `Install ${world.app.name}`, form(url.pathname + url.search, fields, "Install"));
  },

  "POST /apps/{slug}/installations/new": async (call) => {
    const { id } = await install(call.world, formOf(call).account!);
    const { setupUrl } = call.world.app;
    const query = {
      ...Object.fromEntries(call.url.searchParams),
      installation_id: String(id),
      setup_action: "install",
    };
    return setupUrl ? redirect(setupUrl, query) : page(200, "Installed", "");
  },
};

function confirmationPage(call: Call, owner: string): Reply {
  const { manifest = "", state = call.url.searchParams.get("state") ?? "" } = formOf(call);
  const problem = problemWith(manifest);
  if (problem) return page(422, "Invalid GitHub App configuration", `<p>${escaped(problem)}</p>`);
  const fields = [
    ...Object.entries({ manifest, owner, state }).map(
      ([name, value]) => `<input type="hidden" name="${name}" value="${escaped(value)}">`,
    ),
    `<label>GitHub App name <input name="name" required value="${escaped(JSON.parse(manifest).name ?? "")}"></label>`,
  ];
  return page(
    200,
    "Create GitHub App",
    form("/settings/apps", fields.join(""), `Create GitHub App for ${owner}`),
  );
}

function problemWith(text: string): string | null {
  let manifest;
  try {
    manifest = JSON.parse(text);
  } catch {
    return "The manifest is not JSON.";
  }
  const {
    url,
    redirect_url,
    hook_attributes,
    name = "",
    default_events = [],
    default_permissions,
  } = manifest;
  if (!URL.canParse(url) || !URL.canParse(redirect_url)) return "url and redirect_url must be valid URLs.";
  if (hook_attributes && !URL.canParse(hook_attributes.url)) return "Hook url cannot be blank.";
  if (name.length > MAX_NAME_CHARACTERS)
    return `Name cannot be longer than ${MAX_NAME_CHARACTERS} characters.`;
  const permissions = { metadata: "read", ...default_permissions };
  const unsupported = default_events.filter(
    (event: string) => !permissions[PERMISSION_FOR_EVENT[event] ?? ""],
  );
  return unsupported.length > 0
    ? `Default events are not supported by permissions: ${unsupported.join(", ")}`
    : null;
}

function formOf({ raw }: Call): Record<string, string | undefined> {
  return Object.fromEntries(new URLSearchParams(raw.toString()));
}

function redirect(target: string, query: Record<string, string>): Reply {
  const url = new URL(target);
  for (const [name, value] of Object.entries(query)) url.searchParams.set(name, value);
  return { status: 302, headers: { location: url.href } };
}

function form(action: string, fields: string, button: string) {
  return `<form method="post" action="${escaped(action)}">${fields} <button>${escaped(button)}</button></form>`;
}

function page(status: number, title: string, content: string): Reply {
  const heading = `<title>${escaped(title)}</title><main><p>GitHub stand-in</p><h1>${escaped(title)}</h1>`;
  const body = `<!doctype html><html lang="en">${heading}${content}</main></html>`;
  return { status, body, headers: { "content-type": "text/html; charset=utf-8" } };
}

function escaped(text: string) {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}
