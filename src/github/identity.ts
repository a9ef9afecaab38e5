import { z } from "zod";
import type { GitHubApi } from "./api.ts";
import { type Author, authorSchema, botNamed } from "./authors.ts";
import { call, graphql } from "./calls.ts";
import { onStatus } from "./errors.ts";

const viewerSchema = z.object({ viewer: z.object({ login: z.string() }) });

/** Under whose name a token posts. */
export async function tokenOwner(api: GitHubApi): Promise<Author> {
  const user = await call(api, "GET /user", {}, authorSchema).catch(onStatus([403], null));
  if (user) return user;
  // A workflow's token may not call /user, nor may one that a workflow made for an App. GraphQL tells them apart.
  const answer = await graphql(api, "query { viewer { login } }", {}, viewerSchema).catch(
    onStatus([403], null),
  );
  return botNamed(answer?.viewer.login ?? "github-actions");
}
