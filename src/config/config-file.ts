import { z } from "zod";
import { CATEGORIES } from "../findings/finding.ts";
import { PROFILE_NAMES } from "../personas/profiles.ts";
import {
  MAX_COMMENTS,
  MAX_GLOB_LENGTH,
  MAX_GUIDANCE_LENGTH,
  MAX_LIST_LENGTH,
  MAX_REVIEWED_FILES,
} from "./limits.ts";

const text = (max: number): z.ZodString =>
  z.string().max(max, `is over the limit of ${max.toLocaleString("en-US")} characters. Shorten it`);

const list = <Item extends z.ZodType>(item: Item): z.ZodArray<Item> => z.array(item).max(MAX_LIST_LENGTH);

const flag = (description: string): z.ZodBoolean => z.boolean().describe(description);

const count = (min: number, max: number, description: string): z.ZodInt => {
  const error = `must be a whole number from ${min} to ${max}`;
  return z.int({ error }).min(min, { error }).max(max, { error }).describe(description);
};

const group = <Shape extends z.ZodRawShape>(
  shape: Shape,
): z.ZodObject<{ [Key in keyof Shape]: z.ZodOptional<Shape[Key]> }, z.core.$strict> =>
  z.strictObject(shape).partial() as never;

const name = text(200).min(1, "must not be empty");
const globs = list(text(MAX_GLOB_LENGTH));
const prose = text(MAX_GUIDANCE_LENGTH);
const model = name.describe("A model from the operator's allowed list (TRIBUNAL_ALLOWED_MODELS).");

const repositoryPath = text(1000).refine(
  (path) => path !== "" && !/^([/~]|[a-z][a-z\d+.-]*:)|(^|\/)(\.\.|\.git)(\/|$)|[\\\p{Cc}]/iu.test(path),
  "must be a path inside the repository, from its root and with forward slashes, such as docs/architecture.md",
);

const contextFile = z.strictObject({
  path: repositoryPath.describe("The file, from the repository's root."),
  description: text(500).describe("What the file is, and when it matters.").optional(),
  scope: globs.describe("Use it only for changes to these paths. Default: the whole folder.").optional(),
});

const persona = group({
  enabled: flag("Whether the persona reviews."),
  blocking: flag("Whether its critical and high findings request changes."),
  globs: globs.describe("The files it reads, in gitignore syntax. Replaces the persona's own globs."),
  instructions: prose.describe("Extra instructions for this persona. They add up across folders."),
  model,
});

const filter = group({
  include: list(name).describe("Review only pull requests that match one of these. Empty means all."),
  exclude: list(name).describe("Skip pull requests that match one of these. Wins over include."),
});

const section = z.enum(["hidden", "shown", "folded", "open"]);

const command = z.union([
  z.boolean(),
  group({
    enabled: flag("Whether the command answers."),
    instructions: prose.describe("Extra instructions for this command."),
    model,
  }),
]);

/** `.tribunal/config.yml`. It holds no defaults: what a file leaves out is inherited. */
export const configFileSchema = group({
  profile: z.enum(PROFILE_NAMES).describe("The set of personas that reviews."),
  model,
  strictness: z
    .enum(["chill", "balanced", "assertive"])
    .describe("chill posts high and critical findings; balanced adds medium; assertive also asks for nits."),
  categories: list(z.enum(CATEGORIES))
    .min(1, "must name at least one category. To review nothing here, use `ignore`")
    .describe("The kinds of finding to report."),
  maxComments: count(0, MAX_COMMENTS, "The most inline comments in one review."),
  maxFiles: count(1, MAX_REVIEWED_FILES, "The most files to review in one pull request."),
  guidance: z
    .union([prose, list(prose)])
    .describe("What every persona should know about this code. It adds up across folders."),
  contextFiles: list(z.union([repositoryPath, contextFile])).describe(
    "Files that explain the code, such as a schema or an API specification. They add up across folders.",
  ),
  ignore: globs.describe(
    "Files not to review, in gitignore syntax. A pattern that starts with ! re-includes.",
  ),
  personas: z
    .record(z.string(), z.union([z.boolean(), persona]))
    .describe("Personas by name: true, false or their settings."),
  disabledRules: list(name).describe("Ids of rules to switch off in this folder and below."),
  pullRequests: group({
    automatic: flag("Review without being asked. With false, only /review starts a review."),
    drafts: flag("Review draft pull requests."),
    onPush: flag("Review again after each push."),
    labels: filter.describe("By label. * matches any text."),
    authors: filter.describe(
      "By the author's login. * matches any text. A bot is skipped unless an entry of include matches it, as * does.",
    ),
    branches: filter.describe("By the base branch. * matches any text."),
    keywords: filter.describe("By whole words in the title or description."),
  }).describe("Which pull requests are reviewed automatically."),
  output: group({
    sections: group({
      summary: section.describe("The lead's summary."),
      findings: section.describe("The list of findings."),
      nits: section.describe("Low-severity findings."),
      files: section.describe("Which files were reviewed or skipped."),
      walkthrough: section.describe("A walk-through by file."),
      diagram: section.describe("A sequence diagram."),
    }).describe("How each part of the summary appears. folded and open can be collapsed."),
    summaryOnly: flag("Post no inline comments."),
    updateSummary: flag("Keep one summary and update it, in place of one for each push."),
    prefix: text(2000).describe("Text above the summary."),
    footer: text(2000).describe("Text below the summary. An empty string removes the footer."),
    checkRun: flag("Report the verdict as a check run."),
    fixPrompt: flag("Add a prompt that a coding agent can take to fix the findings."),
    issues: z.enum(["review", "merge", "off"]).describe("When observations become GitHub issues."),
    maxIssues: count(0, 50, "The most issues to open at a time."),
  }).describe("What is posted."),
  subsystems: group({
    secrets: flag("Look for leaked secrets on added lines."),
    scanners: flag("Use SARIF, ESLint and code scanning results."),
    dependencies: flag("Look up added and updated dependencies in OSV."),
    rules: flag("Apply rules, the built-in ones included."),
    builtinRules: flag("Apply the built-in rule pack."),
    verifier: flag("Try to refute each finding before it is posted."),
    tools: flag("Let the models read the repository beyond the diff."),
    memory: flag(
      "Apply decisions from other pull requests, and show personas the team's remembered conventions and recent dismissals.",
    ),
  }).describe("Parts of the review that can be switched off."),
  commands: group({
    review: command.describe("/tribunal review"),
    describe: command.describe("/tribunal describe"),
    improve: command.describe("/tribunal improve"),
    ask: command.describe("Questions in reply to a finding."),
  }).describe("Commands on a pull request: true, false or their settings."),
});

export type ConfigFile = z.infer<typeof configFileSchema>;
export type PersonaEntry = z.infer<typeof persona>;
export type ContextFileEntry = z.infer<typeof contextFile>;

/** The keys that a folder cannot set, because a pull request has only one of each. */
export const PULL_REQUEST_KEYS = [
  "profile",
  "model",
  "maxComments",
  "maxFiles",
  "pullRequests",
  "output",
  "subsystems",
  "commands",
] as const satisfies (keyof ConfigFile)[];

/** `security: false` is short for `security: { enabled: false }`. */
export function personaEntries(values: ConfigFile): [string, PersonaEntry][] {
  return Object.entries(values.personas ?? {}).map(([key, entry]) => [
    key,
    typeof entry === "boolean" ? { enabled: entry } : entry,
  ]);
}

export function contextFileEntries(values: ConfigFile): ContextFileEntry[] {
  return (values.contextFiles ?? []).map((entry) => {
    const file = typeof entry === "string" ? { path: entry } : entry;
    return { ...file, path: file.path.replace(/^(\.\/)+/, "") };
  });
}
