import { onTestFinished } from "vitest";
import { type Role, startService } from "../../src/server.ts";
import { testStore } from "./database.ts";
import { memoryLogging } from "./logging.ts";
import { MODEL_KEY } from "./model-server.ts";
import { claim } from "./script.ts";
import { startStandIns } from "./tribunal.ts";

type Variables = Record<string, string | undefined>;

/** An empty data folder and the two stand-ins. Only GitHub's address is set; `start` runs a process on it. */
export async function emptyInstallation(env: Variables = {}, gitHubOptions = {}) {
  const script = { probe: () => ({ json: { ok: true } }), logic: [claim()] };
  const { github, model, settings } = await startStandIns(script, gitHubOptions);
  const environment = { ...settings, GITHUB_API_URL: github.apiUrl, ...env };

  async function start(more: Variables = {}, role: Role = "all") {
    const logging = memoryLogging();
    const service = await startService({ environment: { ...environment, ...more }, role, logging });
    onTestFinished(service.stop);
    const link = /\S+\/setup\?token=\w+/.exec(logging.lines.map(({ msg }) => msg).join("\n"))?.[0];
    return { ...service, logging, link };
  }
  const modelFields = { provider: "openai", model: "scripted", address: `${model.url}/v1`, key: MODEL_KEY };
  return { github, model, modelFields, environment, start, store: () => testStore(environment) };
}

/** As much of a browser as set-up needs: cookies, redirects, and forms with their hidden fields. */
export function visitor() {
  const cookies = new Map<string, string>();
  let page = { url: "", status: 0, html: "", headers: new Headers() };

  async function open(url: string, init: RequestInit = {}): Promise<typeof page> {
    const cookie = [...cookies].map((pair) => pair.join("=")).join("; ");
    const response = await fetch(url, { ...init, headers: { cookie, ...init.headers }, redirect: "manual" });
    for (const line of response.headers.getSetCookie())
      cookies.set(...(line.split(";")[0]!.split("=") as [string, string]));
    const location = response.headers.get("location");
    if (location) return open(new URL(location, url).href);
    page = { url, status: response.status, html: await response.text(), headers: response.headers };
    return page;
  }

  function form() {
    const decode = (text = "") => text.replace(/&quot;|&#34;/g, '"').replaceAll("&amp;", "&");
    const inputs = [...page.html.matchAll(/<input [^>]*name="(\w+)"[^>]* value="([^"]*)"/g)];
    const action = new URL(decode(/<form [^>]*action="([^"]+)"/.exec(page.html)?.[1]), page.url).href;
    return { action, fields: Object.fromEntries(inputs.map(([, name, value]) => [name, decode(value)])) };
  }

  function submit(entered: Record<string, string> = {}, action = form().action, headers = {}) {
    const body = new URLSearchParams({ ...form().fields, ...entered });
    return open(action, { method: "POST", body, headers });
  }
  return { open, form, submit, cookies };
}

/** Goes through set-up until the App exists. */
export async function setUp(
  service: { url: string; link?: string },
  modelFields: Record<string, string>,
  appFields = {},
) {
  const person = visitor();
  await person.open(service.link!);
  await person.submit(modelFields);
  await person.submit({ publicUrl: service.url, organisation: "acme", ...appFields });
  await person.submit();
  return { ...person, page: await person.submit() };
}
