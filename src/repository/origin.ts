import { basename } from "node:path";
import { gitText } from "./git.ts";

/** `owner/repo` in lower case, from `https://host/owner/repo` or `git@host:owner/repo.git`. */
export async function originFullName(root: string): Promise<string | null> {
  const url = await originUrl(root);
  const name = /[:/]([\w.-]+\/[\w.-]+?)(?:\.git)?\/*$/i.exec(url)?.[1];
  return url.includes(":") && name ? name.toLowerCase() : null;
}

/** The name on GitHub, which a clone's folder need not have. Without an `origin`, the folder's. */
export async function originName(root: string): Promise<string> {
  return basename((await originUrl(root)).replaceAll(":", "/") || root).replace(/\.git$/, "");
}

/** Empty where there is no `origin`. The URL may hold a token, so it is never shown. */
function originUrl(root: string): Promise<string> {
  return gitText(root, ["config", "--default", "", "--get", "remote.origin.url"]);
}
