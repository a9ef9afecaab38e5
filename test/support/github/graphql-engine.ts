import { readFileSync } from "node:fs";
import { buildClientSchema, graphql } from "graphql";

// Read as a file, because importing the package builds a second copy of the schema.
const published = new URL("../../../node_modules/@octokit/graphql-schema/schema.json", import.meta.url);
// GitHub's schema breaks a few of the specification's newer rules; queries are still validated against it.
const schema = buildClientSchema(JSON.parse(readFileSync(published, "utf8")), { assumeValid: true });

export function execute(source: string, variableValues: Record<string, unknown>, rootValue: object) {
  return graphql({ schema, source, variableValues, rootValue });
}
