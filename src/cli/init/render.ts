import { stringify } from "yaml";
import { type ConfigFile, configFileSchema } from "../../config/config-file.ts";
import type { Rule } from "../../rules/rule.ts";

const ROOT_HEADER = `# Tribunal reads this file from the base branch, so an edit applies once it is merged.
# Check it with \`tribunal config validate\`; see what applies to a file with \`tribunal config show PATH\`.`;

const FOLDER_HEADER = "# Applies to this folder and below, on top of the root's .tribunal/config.yml.";

/** Shown as comments in a root config that does not set them. */
const EXAMPLES: ConfigFile = {
  profile: "default",
  maxComments: 20,
  guidance: "Amounts are whole cents. Every query filters by tenant.",
  contextFiles: [{ path: "docs/architecture.md", description: "The architecture", scope: ["src/"] }],
  ignore: ["generated/"],
  personas: { performance: { blocking: false } },
  pullRequests: { drafts: false, labels: { exclude: ["skip-review"] } },
  output: { issues: "review", fixPrompt: false },
};

export function renderConfig(values: ConfigFile, isRoot: boolean): string {
  const blocks = configFileSchema.keyof().options.flatMap((key) => {
    const comment = `# ${configFileSchema.shape[key].unwrap().description}`;
    if (isSet(values[key])) return [`${comment}\n${toYaml({ [key]: values[key] })}`];
    if (!isRoot || !(key in EXAMPLES)) return [];
    return [`${comment}\n${toYaml({ [key]: EXAMPLES[key] }).replace(/^/gm, "# ")}`];
  });
  return `${[isRoot ? ROOT_HEADER : FOLDER_HEADER, ...blocks].join("\n\n")}\n`;
}

/** Other reviewers have only plain-language and regex rules. */
export function renderRule(rule: Rule): { name: string; text: string } {
  const { id, check, title, rationale, severity, category, paths, examples } = rule;
  const fields = {
    ...(title !== id && { title }),
    severity,
    category,
    ...(rationale && { rationale }),
    ...(isSet(paths) && { paths }),
    ...(Object.values(examples).some(isSet) && { examples }),
  };
  if (check.kind === "plain")
    return { name: `${id}.md`, text: `---\n${toYaml(fields)}\n---\n\n${check.text}\n` };
  if (check.kind !== "regex") throw new Error(`Cannot write the ${check.kind} rule ${id}.`);
  const regex = { pattern: check.pattern, ...(check.flags && { flags: check.flags }), message: rule.message };
  return { name: `${id}.yml`, text: `${toYaml({ ...regex, ...fields })}\n` };
}

function isSet(value: unknown): boolean {
  return value !== undefined && !(Array.isArray(value) && value.length === 0);
}

function toYaml(value: unknown): string {
  return stringify(value, { lineWidth: 100, aliasDuplicateObjects: false }).trimEnd();
}
