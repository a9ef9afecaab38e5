import { z } from "zod";

// The part of SARIF 2.1.0 that is read.

const text = z.string().nullish();
const whole = z.int().nullish();
const word = z.string().trim().toLowerCase().nullish();
const level = word.pipe(z.enum(["error", "warning", "note", "none"]).nullish());
const listOf = <Item extends z.ZodType>(item: Item): z.ZodType<z.output<Item>[]> =>
  z
    .array(item)
    .nullish()
    .transform((items) => items ?? []);

const artifactLocation = z.object({ uri: text, uriBaseId: text, index: whole });
const region = z.object({
  startLine: whole,
  startColumn: whole,
  endLine: whole,
  endColumn: whole,
  charOffset: whole,
  charLength: whole,
});
const properties = z
  .object({ "security-severity": z.union([z.string(), z.number()]).nullish(), tags: listOf(z.string()) })
  .nullish();

const rule = z.object({
  id: text,
  shortDescription: z.object({ text }).nullish(),
  messageStrings: z.record(z.string(), z.object({ text })).nullish(),
  defaultConfiguration: z.object({ level }).nullish(),
  properties,
});
const component = z.object({ name: z.string(), rules: listOf(rule) });

const replacement = z.object({
  deletedRegion: region,
  insertedContent: z.object({ text, binary: text }).nullish(),
});
const result = z.object({
  ruleId: text,
  ruleIndex: whole,
  rule: z.object({ id: text, index: whole, toolComponent: z.object({ index: whole }).nullish() }).nullish(),
  kind: word,
  level,
  baselineState: word,
  message: z.object({ text, id: text, arguments: listOf(z.string()) }),
  locations: listOf(
    z.object({
      physicalLocation: z
        .object({ artifactLocation: artifactLocation.nullish(), region: region.nullish() })
        .nullish(),
    }),
  ),
  suppressions: listOf(z.object({ status: word })),
  fixes: listOf(
    z.object({ artifactChanges: listOf(z.object({ artifactLocation, replacements: listOf(replacement) })) }),
  ),
  properties,
});

const run = z.object({
  tool: z.object({ driver: component, extensions: listOf(component) }),
  originalUriBaseIds: z.record(z.string(), artifactLocation).nullish(),
  artifacts: listOf(z.object({ location: artifactLocation.nullish() })),
  // An empty list is a clean scan, and no list is a scan that failed.
  results: z.array(result, { error: "there is no list of results, so the scanner did not finish" }),
});

export const sarifSchema = z.object({
  version: z.string().trim().startsWith("2.1", "only SARIF 2.1.0 is read"),
  runs: z.array(run),
});

export type SarifRun = z.output<typeof run>;
export type SarifRule = z.output<typeof rule>;
export type SarifResult = z.output<typeof result>;
export type SarifLocation = z.output<typeof artifactLocation>;
export type SarifReplacement = z.output<typeof replacement>;
