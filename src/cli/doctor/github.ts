import type { Environment } from "../../config/environment.ts";
import { messageOf } from "../../errors.ts";
import { installUrl } from "../../github/addresses.ts";
import { type GitHubApp, getApp, type Installation, listInstallations } from "../../github/app.ts";
import { connectGitHub } from "../../github/connection.ts";
import { isTransient } from "../../github/errors.ts";
import { APP_EVENTS, NEEDED_PERMISSIONS, type Permission, RESOLVING_THREADS } from "../../jobs/app-grants.ts";
import { fail, type Outcome, ok, warn } from "./check.ts";

type Grants = GitHubApp | Installation;

/** GitHub subscribes an App to these when it may write checks, whatever its list of events says. */
const IMPLIED_EVENTS = ["check_run", "check_suite"];
const REVIEWS_START_WITH = "pull_request";

export async function checkGitHub(environment: Environment): Promise<Outcome[]> {
  const github = connectGitHub(environment);
  if (!github) {
    return [
      fail(
        "No access is configured. Open the set-up link in the service's log, or set GITHUB_APP_ID and GITHUB_PRIVATE_KEY, or GITHUB_TOKEN.",
      ),
    ];
  }
  try {
    const outcomes = await checkToken(environment);
    if (!github.app) return outcomes;
    const app = await getApp(github.app);
    return [
      ok(`The key belongs to the App ${app.name} (${app.id}) on ${github.host.webUrl}.`),
      ...checkApp(app),
      ...checkInstallations(app, await listInstallations(github.app)),
      ...outcomes,
    ];
  } catch (error) {
    if (!isTransient(error)) throw error;
    return [fail(`${messageOf(error)} Check GITHUB_API_URL and the network.`)];
  }
}

async function checkToken({ GITHUB_API_URL, GITHUB_TOKEN }: Environment): Promise<Outcome[]> {
  // With no App beside it, the token serves every repository alike.
  const client = await connectGitHub({ GITHUB_API_URL, GITHUB_TOKEN })?.clientFor({ owner: "", repo: "" });
  return client
    ? [ok(`GITHUB_TOKEN works, and posts as ${client.self.login}. Its permissions are not checked.`)]
    : [];
}

function checkApp(app: GitHubApp): Outcome[] {
  const where = `under "Permissions & events" in the App's settings`;
  const grant = ({ label, level, purpose }: Permission): string =>
    `The App cannot ${purpose}. Set "${label}" to "${level === "write" ? "Read and write" : "Read-only"}" ${where}.`;
  const problems = [
    ...NEEDED_PERMISSIONS.filter((permission) => !holds(app, permission)).map((permission) =>
      fail(grant(permission)),
    ),
    ...unheardEvents(app).map((event) =>
      (event === REVIEWS_START_WITH ? fail : warn)(
        `The App does not hear ${event} events. Subscribe to them ${where}.`,
      ),
    ),
  ];
  if (problems.length > 0) return problems;
  const resolving = holds(app, RESOLVING_THREADS)
    ? ""
    : " It leaves threads unresolved, for lack of contents: write.";
  return [ok(`The App has the permissions and events that it needs.${resolving}`)];
}

function checkInstallations(app: GitHubApp, installations: Installation[]): Outcome[] {
  if (installations.length === 0)
    return [fail(`The App is installed nowhere. Install it at ${installUrl(app)}`)];
  return installations.map((installation) => {
    const { account, suspended } = installation;
    const where = `under "GitHub Apps" in the settings of ${account}`;
    if (suspended) return fail(`The installation on ${account} is suspended. Unsuspend it ${where}.`);
    const asked = Object.entries(app.permissions).map(([name, level]) => ({ name, level }));
    const events = unheardEvents(installation).filter((event) => app.events.includes(event));
    const pending = [
      ...asked
        .filter((permission) => !holds(installation, permission))
        .map(({ name, level }) => `${name}: ${level}`),
      ...events.map((event) => `${event} events`),
    ];
    if (pending.length === 0) return ok(`The App is installed on ${account}.`);
    const stopsReviews =
      events.includes(REVIEWS_START_WITH) ||
      NEEDED_PERMISSIONS.some((permission) => !holds(installation, permission));
    return (stopsReviews ? fail : warn)(
      `${account} has not accepted ${pending.join(", ")}. An owner must review the request ${where}.`,
    );
  });
}

function holds({ permissions }: Grants, { name, level }: { name: string; level: string }): boolean {
  return permissions[name] === level || permissions[name] === "write";
}

function unheardEvents({ events }: Grants): string[] {
  return APP_EVENTS.filter((event) => !events.includes(event) && !IMPLIED_EVENTS.includes(event));
}
