import { generateKeyPairSync, randomBytes, verify } from "node:crypto";
import { type Call, found, Refusal, type Reply, type RepositoryCall } from "./http.ts";
import { type Actor, canPush, installationOn, type RepositoryState, type World } from "./state.ts";

const MAX_JWT_SECONDS = 600;

export function newPrivateKey() {
  return generateKeyPairSync("rsa", { modulusLength: 2048 })
    .privateKey.export({ type: "pkcs1", format: "pem" })
    .toString();
}

export function issueToken(world: World, actor: Actor): string {
  const random = (bytes: number) => randomBytes(bytes).toString("hex");
  // An installation's token has the long form with dots, not the 40 characters that it once had.
  const parts =
    actor.kind === "user" ? ["ghp", random(18)] : ["ghs", world.app.id, [12, 60, 30].map(random).join(".")];
  world.tokens.set(parts.join("_"), actor);
  return parts.join("_");
}

function credentialOf({ headers }: Call): string {
  const [scheme = "", value = ""] = (headers.authorization ?? "").split(" ");
  return /^basic$/i.test(scheme) ? (Buffer.from(value, "base64").toString().split(":")[1] ?? "") : value;
}

export function requireActor(call: Call): Actor {
  const actor = call.world.tokens.get(credentialOf(call));
  if (!actor)
    throw new Refusal(401, call.headers.authorization ? "Bad credentials" : "Requires authentication");
  return actor;
}

/** For the routes that take the App's own JSON web token. */
export function asApp(handle: (call: Call) => Reply) {
  return (call: Call) => {
    const { app } = call.world;
    const [header, payload = "", signature = ""] = credentialOf(call).split(".");
    const signed = verify(
      "sha256",
      Buffer.from(`${header}.${payload}`),
      app.privateKey,
      Buffer.from(signature, "base64url"),
    );
    if (!signed || !/^bearer /i.test(call.headers.authorization!))
      throw new Refusal(401, "A JSON web token could not be decoded");
    const { iss, iat, exp } = JSON.parse(Buffer.from(payload, "base64url").toString());
    const seconds = Date.now() / 1000;
    if (String(iss) !== String(app.id)) throw new Refusal(401, "A JSON web token could not be decoded");
    if (!(iat <= seconds && seconds < exp && exp <= seconds + MAX_JWT_SECONDS))
      throw new Refusal(401, "'Expiration time' claim ('exp') is too far in the future");
    return handle(call);
  };
}

export function canSee(world: World, actor: Actor, repository: RepositoryState) {
  return !repository.private || belongs(world, actor, repository);
}

function belongs(world: World, actor: Actor, repository: RepositoryState) {
  if (actor.kind === "installation") return installationOn(world, repository)?.id === actor.installationId;
  return actor.kind === "actions" || actor.login in repository.collaborators;
}

/** `need` is such as `issues:write`. */
export function may(world: World, actor: Actor, repository: RepositoryState, need: string) {
  const [name, level] = need.split(":") as [string, string];
  const held = name === "metadata" ? "read" : actor.permissions[name];
  if (level === "read") return Boolean(held);
  if (actor.kind !== "user") return held === "write" && belongs(world, actor, repository);
  // Anyone may comment or file an issue.
  return held === "write" && (name !== "contents" || canPush(repository, actor.login));
}

export function forbidden(actor: Actor) {
  return new Refusal(
    403,
    `Resource not accessible by ${actor.kind === "user" ? "personal access token" : "integration"}`,
  );
}

export function repositoryOf({ world, params }: Call) {
  return world.repositories.get(`${params.owner}/${params.repo}`.toLowerCase());
}

/** For the routes under a repository. Any one of the `needs`, which `|` separates, is enough. */
export function needing(needs: string, handle: (call: RepositoryCall) => Reply | Promise<Reply>) {
  return (call: Call) => {
    const actor = requireActor(call);
    const repository = found(repositoryOf(call));
    if (!canSee(call.world, actor, repository)) throw new Refusal(404, "Not Found");
    if (!needs.split("|").some((need) => may(call.world, actor, repository, need))) throw forbidden(actor);
    return handle({ ...call, actor, repository });
  };
}
