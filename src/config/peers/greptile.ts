import { createHash } from "node:crypto";
import { z } from "zod";
import { CATEGORIES, type Category } from "../../findings/finding.ts";
import { MAX_REVIEWED_FILES } from "../limits.ts";
import type { SectionDisplay } from "../repository-config.ts";
import { type Conversion, type PeerFile, type PeerFormat, ruleIdFrom, texts } from "./peer-format.ts";

const section = z
  .object({ included: z.boolean(), collapsible: z.boolean(), defaultOpen: z.boolean() })
  .partial();

const rule = z
  .object({ id: z.string(), scope: texts, severity: z.enum(["low", "medium", "high"]), enabled: z.boolean() })
  .partial()
  .extend({ rule: z.string() });

const configSchema = z
  .object({
    strictness: z.int().min(1, "must be 1, 2 or 3").max(3, "must be 1, 2 or 3"),
    commentTypes: z.array(z.enum(["syntax", "logic", "style", "info"])),
    fileChangeLimit: z.int(),
    model: z.string(),
    labels: texts,
    disabledLabels: texts,
    includeAuthors: texts,
    excludeAuthors: texts,
    includeBranches: texts,
    excludeBranches: texts,
    includeKeywords: texts,
    ignoreKeywords: texts,
    ignorePatterns: texts,
    triggerOnUpdates: z.boolean(),
    statusCheck: z.boolean(),
    skipReview: z.enum(["AUTOMATIC"]),
    updateExistingSummaryComment: z.boolean(),
    updateSummaryOnly: z.boolean(),
    fixWithAI: z.boolean(),
    hideFooter: z.boolean(),
    comment: z.string(),
    summarySection: section,
    issuesTableSection: section,
    sequenceDiagramSection: section,
    instructions: z.string(),
    rules: z.array(rule),
    disabledRules: texts,
  })
  .partial();

const filesSchema = z.object({
  files: z.array(z.object({ path: z.string(), description: z.string().optional(), scope: texts.optional() })),
});

export const GREPTILE: PeerFormat[] = [
  { path: /^(?:(.*)\/)?\.greptile\/config\.json$/i, kind: "config", syntax: "json", convert: convertConfig },
  {
    path: /^(?:(.*)\/)?\.greptile\/rules\.md$/i,
    kind: "rule",
    syntax: "markdown",
    convert: ({ body }) => ({ values: { guidance: body } }),
  },
  {
    path: /^(?:(.*)\/)?\.greptile\/files\.json$/i,
    kind: "config",
    syntax: "json",
    convert: (file) => ({ values: { contextFiles: file.read(filesSchema).files } }),
  },
];

function convertConfig(file: PeerFile): Conversion {
  const config = file.read(configSchema);
  const isSkipped = config.skipReview !== undefined || config.fileChangeLimit === 0;
  return {
    values: {
      strictness: (["assertive", "balanced", "chill"] as const)[(config.strictness ?? 0) - 1],
      categories: config.commentTypes?.length ? categoriesFor(config.commentTypes) : undefined,
      maxFiles: config.fileChangeLimit ? Math.min(config.fileChangeLimit, MAX_REVIEWED_FILES) : undefined,
      model: config.model,
      guidance: config.instructions,
      ignore: isSkipped && file.folder !== "" ? ["*"] : config.ignorePatterns,
      disabledRules: config.disabledRules?.map(ruleIdFrom),
      pullRequests: {
        automatic: isSkipped && file.folder === "" ? false : undefined,
        onPush: config.triggerOnUpdates,
        labels: { include: config.labels, exclude: config.disabledLabels },
        authors: { include: config.includeAuthors, exclude: config.excludeAuthors },
        branches: { include: config.includeBranches, exclude: config.excludeBranches },
        keywords: { include: config.includeKeywords, exclude: config.ignoreKeywords },
      },
      output: {
        sections: {
          summary: displayOf(config.summarySection),
          findings: displayOf(config.issuesTableSection),
          diagram: displayOf(config.sequenceDiagramSection),
        },
        checkRun: config.statusCheck,
        updateSummary: config.updateExistingSummaryComment,
        summaryOnly: config.updateSummaryOnly,
        fixPrompt: config.fixWithAI,
        footer: config.hideFooter ? "" : undefined,
        prefix: config.comment,
      },
    },
    rules: (config.rules ?? [])
      .filter(({ enabled }) => enabled !== false)
      .map(({ id, rule: text, scope, severity }) => ({
        id: id ? ruleIdFrom(id) : idFromText(text),
        fields: { text, paths: scope, severity },
        at: ["rules", id ?? text],
      })),
  };
}

/** Stable when rules are reordered, and distinct where two begin alike. */
function idFromText(text: string): string {
  const opening = ruleIdFrom(text.toLowerCase().split(/\s+/, 5).join(" ").slice(0, 50));
  return `${opening}-${createHash("sha256").update(text).digest("hex").slice(0, 4)}`;
}

/** Greptile's `logic` stands for every kind of defect. */
function categoriesFor(types: string[]): Category[] {
  const wanted: Partial<Record<Category, boolean>> = {
    logic: types.includes("logic") || types.includes("syntax"),
    style: types.includes("style"),
    dx: types.includes("info"),
  };
  return CATEGORIES.filter((category) => wanted[category] ?? types.includes("logic"));
}

function displayOf(given: z.infer<typeof section> | undefined): SectionDisplay | undefined {
  if (!given) return undefined;
  if (given.included === false) return "hidden";
  if (!given.collapsible) return "shown";
  return given.defaultOpen ? "open" : "folded";
}
