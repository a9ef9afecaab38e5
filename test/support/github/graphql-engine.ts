import { schema as published } from "@octokit/graphql-schema";
import { buildClientSchema, graphql } from "graphql";

// GitHub's schema breaks a few of the specification's newer rules; queries are still validated against it.
const schema = buildClientSchema(published.json as any, { assumeValid: true });

export function execute(source: string, variableValues: Record<string, unknown>, rootValue: object) {
  return graphql({ schema, source, variableValues, rootValue });
}
