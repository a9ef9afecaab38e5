import { z } from "zod";
import type { GitHubApi } from "./api.ts";
import { call } from "./calls.ts";
import { onStatus } from "./errors.ts";
import { inRepository, type RepositoryRef } from "./refs.ts";

// Maintainers show as `write`. Everyone has `read` on a public repository.
const canWriteSchema = z
  .object({ permission: z.string() })
  .transform(({ permission }) => permission === "write" || permission === "admin");

/** Asks GitHub, because a webhook's `author_association` hides private members of an organisation. */
export function hasWritePermission(api: GitHubApi, ref: RepositoryRef, login: string): Promise<boolean> {
  const route = "GET /repos/{owner}/{repo}/collaborators/{login}/permission";
  return call(api, route, { ...inRepository(ref), login }, canWriteSchema).catch(onStatus([404], false));
}
