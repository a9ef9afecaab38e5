import { installationJson } from "./shapes.ts";
import type { InstallationState, RepositoryState, World } from "./state.ts";
import { announce, type Notice } from "./webhooks.ts";

const ownedBy = (world: World, account: string) =>
  [...world.repositories.values()].filter(({ owner }) => owner === account);

export function ensureInstallation(world: World, account: string): InstallationState {
  const known = world.installations.find((installation) => installation.account === account);
  if (known) return known;
  world.installations.push({ id: world.nextId(), account });
  return world.installations.at(-1)!;
}

/** Installs the App on all of an account's repositories. */
export async function install(world: World, account: string, notice: Notice = {}) {
  const installation = ensureInstallation(world, account);
  for (const repository of ownedBy(world, account)) repository.installed = true;
  await announceInstallation(world, "created", installation, notice);
  return installation;
}

export async function uninstall(world: World, account: string, notice: Notice = {}) {
  const installation = world.installations.find((candidate) => candidate.account === account);
  if (!installation) throw new Error(`The App is not installed on ${account}.`);
  world.installations.splice(world.installations.indexOf(installation), 1);
  for (const [token, actor] of world.tokens)
    if (actor.installationId === installation.id) world.tokens.delete(token);
  await announceInstallation(world, "deleted", installation, notice);
}

/** Adds one repository to its owner's installation, or takes it out. */
export function select(world: World, fullName: string, installed: boolean, notice: Notice = {}) {
  const repository = world.repositories.get(fullName.toLowerCase())!;
  repository.installed = installed;
  const changed = [briefly(repository)];
  const payload = {
    installation: installationJson(world, ensureInstallation(world, repository.owner)),
    repositories_added: installed ? changed : [],
    repositories_removed: installed ? [] : changed,
  };
  const name = `installation_repositories.${installed ? "added" : "removed"}`;
  return announce(world, { ...notice, name, sender: "maintainer", payload });
}

function announceInstallation(world: World, action: string, installation: InstallationState, notice: Notice) {
  const repositories = ownedBy(world, installation.account)
    .filter(({ installed }) => installed)
    .map(briefly);
  const payload = { installation: installationJson(world, installation), repositories };
  return announce(world, { ...notice, name: `installation.${action}`, sender: "maintainer", payload });
}

function briefly(repository: RepositoryState) {
  return {
    id: repository.id,
    name: repository.name,
    full_name: repository.fullName,
    private: repository.private,
  };
}
