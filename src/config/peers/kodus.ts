import { z } from "zod";
import { CATEGORIES, type Category, SEVERITIES } from "../../findings/finding.ts";
import { MAX_COMMENTS } from "../limits.ts";
import { type Conversion, type PeerFile, type PeerFormat, ruleIdFrom, texts } from "./peer-format.ts";

const STRICTNESS = { low: "assertive", medium: "balanced", high: "chill", critical: "chill" } as const;

const configSchema = z
  .object({
    version: z.string(),
    reviewOptions: z
      .object({ security: z.boolean(), performance: z.boolean(), bug: z.boolean(), kody_rules: z.boolean() })
      .partial(),
    suggestionControl: z
      .object({ maxSuggestions: z.int(), severityLevelFilter: z.enum(SEVERITIES) })
      .partial(),
    ignorePaths: texts,
    automatedReviewActive: z.boolean(),
  })
  .partial();

const memorySchema = z.object({
  title: z.string().optional(),
  rule: z.string(),
  path: z.string().optional(),
});

const ruleSchema = memorySchema.extend({
  severity: z.enum(SEVERITIES).optional(),
  examples: z.array(z.object({ snippet: z.string(), isCorrect: z.boolean() })).optional(),
});

export const KODUS: PeerFormat[] = [
  { path: /^(?:(.*)\/)?kodus-config\.ya?ml$/i, kind: "config", syntax: "yaml", convert: convertConfig },
  {
    path: /^(?:(.*)\/)?\.kody-rules\/review\/[^/]+\.ya?ml$/i,
    kind: "rule",
    syntax: "yaml",
    convert: convertRule,
  },
  {
    path: /^(?:(.*)\/)?\.kody-rules\/memories\/[^/]+\.ya?ml$/i,
    kind: "rule",
    syntax: "yaml",
    convert: convertMemory,
  },
];

function convertConfig(file: PeerFile): Conversion {
  const { reviewOptions: options, suggestionControl, ...config } = file.read(configSchema);
  const { maxSuggestions, severityLevelFilter } = suggestionControl ?? {};
  const wanted: Partial<Record<Category, boolean>> = {
    security: options?.security,
    performance: options?.performance,
    logic: options?.bug,
  };
  const categories = CATEGORIES.filter((category) => wanted[category] !== false);
  if (severityLevelFilter === "critical") {
    file.leaveOut(
      ["suggestionControl", "severityLevelFilter"],
      "the nearest, chill, also posts high findings",
    );
  }
  if (maxSuggestions === 0)
    file.leaveOut(["suggestionControl", "maxSuggestions"], "comments always have a cap");
  return {
    values: {
      categories: Object.values(wanted).some((isOn) => isOn !== undefined) ? categories : undefined,
      strictness: severityLevelFilter && STRICTNESS[severityLevelFilter],
      maxComments: maxSuggestions ? Math.min(maxSuggestions, MAX_COMMENTS) : undefined,
      ignore: config.ignorePaths,
      pullRequests: { automatic: config.automatedReviewActive },
      subsystems: { rules: options?.kody_rules },
    },
  };
}

function convertRule(file: PeerFile): Conversion {
  const { title, rule: text, severity, path, examples = [] } = file.read(ruleSchema);
  if (text === undefined) return {};
  const snippets = (correct: boolean): string[] =>
    examples.filter(({ isCorrect }) => isCorrect === correct).map(({ snippet }) => snippet);
  const fields = {
    title,
    text,
    severity,
    // A comma separates globs, except inside braces.
    paths: path?.match(/(?:\{[^{}]*\}|[^,])+/g)?.map((glob) => glob.trim()),
    examples: { bad: snippets(false), good: snippets(true) },
  };
  return { rules: [{ id: ruleIdFrom(file.name), fields }] };
}

function convertMemory(file: PeerFile): Conversion {
  const { title, rule, path } = file.read(memorySchema);
  const heading = [title, path && `(for ${path})`].filter(Boolean).join(" ");
  return { values: { guidance: rule && (heading ? `${heading}: ${rule}` : rule) } };
}
