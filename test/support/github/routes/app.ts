import { asApp, forbidden, issueToken, repositoryOf, requireActor } from "../auth.ts";
import { type Call, created, found, linkTo, ok, paged, pageSize, type Routes } from "../http.ts";
import { appJson, installationJson, userJson } from "../shapes.ts";
import { type Delivery, installationOn } from "../state.ts";
import { deliver } from "../webhooks.ts";

export const appRoutes: Routes = {
  "GET /user": (call) => {
    const actor = requireActor(call);
    if (actor.kind !== "user") throw forbidden(actor);
    return ok(userJson(actor.login));
  },

  "GET /app": asApp(({ world }) => ok(appJson(world, world.app))),

  "GET /app/installations": asApp((call) =>
    paged(call, call.world.installations, (installation) => installationJson(call.world, installation)),
  ),

  "GET /repos/{owner}/{repo}/installation": asApp((call) =>
    ok(installationJson(call.world, found(installationOn(call.world, found(repositoryOf(call)))))),
  ),

  "POST /app/installations/{id}/access_tokens": asApp(({ world, params }) => {
    const { id } = found(world.installations.find((installation) => installation.id === Number(params.id)));
    const permissions = { ...world.app.permissions };
    const login = `${world.app.slug}[bot]`;
    const token = issueToken(world, { kind: "installation", login, permissions, installationId: id });
    return created({ token, permissions, expires_at: new Date(Date.now() + 3_600_000).toISOString() });
  }),

  "GET /app/hook/config": asApp(({ world }) =>
    ok({ url: found(world.app.webhookUrl), content_type: "json", insecure_ssl: "0", secret: "********" }),
  ),

  "GET /app/hook/deliveries": asApp(listDeliveries),

  "POST /app/hook/deliveries/{id}/attempts": asApp(({ world, params }) => {
    void deliver(world, { ...found(world.deliveries.find(({ id }) => id === params.id)), redelivery: true });
    return { status: 202, body: {} };
  }),
};

function listDeliveries(call: Call) {
  const cursor = call.url.searchParams.get("cursor")?.replace("v1_", "");
  const onlyFailures = call.url.searchParams.get("status") === "failure";
  const older = call.world.deliveries
    .filter(
      ({ id, status }) => status !== null && (!cursor || id < cursor) && (!onlyFailures || status >= 400),
    )
    .reverse();
  const page = older.slice(0, pageSize(call));
  const headers: Record<string, string> = {};
  if (older.length > page.length) headers.link = linkTo(call, "next", "cursor", `v1_${page.at(-1)!.id}`);
  return { status: 200, headers, body: `[${page.map(deliveryJson)}]` };
}

// Written by hand, because the id is a JSON number that JavaScript cannot hold.
function deliveryJson({ id, guid, event, action, redelivery, deliveredAt, status }: Delivery) {
  const outcome = status
    ? status < 300
      ? "OK"
      : `Invalid HTTP Response: ${status}`
    : "failed to connect to host";
  const rest = {
    guid,
    event,
    action,
    redelivery,
    delivered_at: deliveredAt,
    status: outcome,
    status_code: status,
  };
  return `{"id":${id},${JSON.stringify(rest).slice(1)}`;
}
