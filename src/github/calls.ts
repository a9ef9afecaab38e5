import { z } from "zod";
import type { GitHubApi, Parameters } from "./api.ts";
import { GitHubError } from "./errors.ts";

/** Sends one request and reads its answer through a schema. */
export async function call<Schema extends z.ZodType>(
  api: GitHubApi,
  route: string,
  parameters: Parameters,
  schema: Schema,
): Promise<z.output<Schema>> {
  return readAnswer(route, schema, (await api.request(route, parameters)).data);
}

/** Yields a list page by page, so that the caller can stop early. */
export async function* pages<Schema extends z.ZodType>(
  api: GitHubApi,
  route: string,
  parameters: Parameters,
  schema: Schema,
): AsyncGenerator<z.output<Schema>> {
  let position: Parameters | null = {};
  while (position) {
    const { data, headers } = await api.request(route, { per_page: 100, ...parameters, ...position });
    yield readAnswer(route, schema, data);
    position = nextPosition(String(headers.link ?? ""));
  }
}

export async function listAll<Item extends z.ZodType>(
  api: GitHubApi,
  route: string,
  parameters: Parameters,
  item: Item,
): Promise<z.output<Item>[]> {
  const items: z.output<Item>[] = [];
  for await (const page of pages(api, route, parameters, z.array(item))) items.push(...page);
  return items;
}

// Only the link's query is used: behind a proxy its host can differ from the one that may see our token.
function nextPosition(link: string): Parameters | null {
  const next = URL.parse(/<([^<>]+)>;\s*rel="next"/.exec(link)?.[1] ?? "");
  return next && Object.fromEntries(next.searchParams);
}

const envelopeSchema = z.object({
  data: z.unknown().optional(),
  errors: z.array(z.object({ type: z.string().optional(), message: z.string() })).default([]),
});

const GRAPHQL_STATUSES: Record<string, number> = { FORBIDDEN: 403, INSUFFICIENT_SCOPES: 403, NOT_FOUND: 404 };

/** For queries, and mutations that are safe to repeat. Errors get the status that REST would have given. */
export async function graphql<Schema extends z.ZodType>(
  api: GitHubApi,
  query: string,
  variables: Parameters,
  schema: Schema,
): Promise<z.output<Schema>> {
  const route = `POST ${api.host.graphqlUrl}`;
  const answer = await api.request(route, { query, variables }, { repeatable: true });
  const { data, errors } = readAnswer(route, envelopeSchema, answer.data);
  const [error] = errors;
  if (!error) return readAnswer(route, schema, data);
  throw new GitHubError(
    `GitHub refused a GraphQL call: ${error.message}`,
    GRAPHQL_STATUSES[error.type ?? ""] ?? 422,
  );
}

export function readAnswer<Schema extends z.ZodType>(
  route: string,
  schema: Schema,
  data: unknown,
): z.output<Schema> {
  const parsed = schema.safeParse(data);
  if (parsed.success) return parsed.data;
  const [issue] = parsed.error.issues;
  throw new GitHubError(
    `The answer to ${route} is not what GitHub sends (${issue?.path.join(".") || "body"}: ${issue?.message}). ` +
      "Check GITHUB_API_URL; on GitHub Enterprise Server it ends in /api/v3.",
    null,
  );
}
