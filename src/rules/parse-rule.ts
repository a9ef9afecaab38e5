import { posix } from "node:path";
import { isMapping } from "../config/keys.ts";
import { MAX_FILE_BYTES } from "../config/limits.ts";
import { splitFrontMatter } from "../text/front-matter.ts";
import { formatBytes } from "../text/phrases.ts";
import type { Problem } from "../text/problem.ts";
import { readYaml } from "../text/yaml.ts";
import { buildRule, shapeFaults } from "./build-rule.ts";
import { astFaults } from "./checks/ast-matcher.ts";
import { regexFaults } from "./checks/regex.ts";
import type { Rule } from "./rule.ts";
import { type Fault, readRuleFields } from "./rule-fields.ts";

/** `rule` is null where any problem is an error: half a rule could flood a pull request. */
interface ParsedRule {
  rule: Rule | null;
  problems: Problem[];
}

interface RuleFile {
  file: string;
  folder: string;
  text: string;
}

type Origin = Pick<Rule, "id" | "file" | "folder">;
type Locate = (path: PropertyKey[]) => number | null;

/** Reads a `.md`, `.yml` or `.yaml` rule. */
export function parseRuleFile(source: RuleFile): ParsedRule {
  return parseFile(source, checkFaults);
}

/** Like `parseRuleFile`, but takes the pattern on trust, which spares loading the engines that compile it. */
export function parseTrustedRuleFile(source: RuleFile): ParsedRule {
  return parseFile(source, () => []);
}

/** Makes a rule from the keys of a rule file. `text` is the body of a plain-language rule. */
export function defineRule({ fields, ...origin }: Origin & { fields: unknown }): ParsedRule {
  return define(origin, fields, () => null, checkFaults);
}

function parseFile({ file, folder, text }: RuleFile, inspect: (rule: Rule) => Fault[]): ParsedRule {
  const refuse = (message: string): ParsedRule => ({
    rule: null,
    problems: [{ level: "error", file, line: null, message }],
  });
  const { name, ext } = posix.parse(file);
  if (!/^\.(md|ya?ml)$/i.test(ext)) return refuse("A rule's file ends in .md, .yml or .yaml. Rename it.");
  if (Buffer.byteLength(text) > MAX_FILE_BYTES)
    return refuse(`The rule is over the limit of ${formatBytes(MAX_FILE_BYTES)}. Shorten it.`);

  const clean = text.replace(/^\ufeff/, "").replace(/\r\n?/g, "\n");
  const markdown = ext.toLowerCase() === ".md" ? splitFrontMatter(clean) : null;
  const yaml = markdown ? readYaml(file, markdown.frontMatter, 2) : readYaml(file, clean);
  if (yaml.problems.some(isError)) return { rule: null, problems: yaml.problems };
  if (markdown?.body === "")
    return refuse("The rule has no text. Say what to look for, below any front matter.");

  const written = yaml.value ?? {};
  const fields = markdown && isMapping(written) ? { ...written, text: markdown.body } : written;
  const { rule, problems } = define({ id: name.trim(), file, folder }, fields, yaml.lineOf, inspect);
  return { rule, problems: [...yaml.problems, ...problems] };
}

function define(
  origin: Origin,
  written: unknown,
  lineOf: Locate,
  inspect: (rule: Rule) => Fault[],
): ParsedRule {
  const { fields, faults, spelling } = readRuleFields(written);
  if (fields) faults.push(...shapeFaults(origin.id, fields));
  const rule = fields && !faults.some(isError) ? buildRule(origin, fields) : null;
  if (rule) faults.push(...inspect(rule));
  const problems = faults.map(({ level, at, message }) => {
    const path = at.map((key) => spelling.get(key) ?? key);
    return { level, file: origin.file, line: lineOf(path) ?? lineOf(path.slice(0, 1)), message };
  });
  return { rule: faults.some(isError) ? null : rule, problems };
}

function checkFaults(rule: Rule): Fault[] {
  const { check, fix, languages } = rule;
  if (check.kind === "regex") return regexFaults(check, fix);
  if (check.kind === "ast") return astFaults(check, languages, fix);
  if (check.kind === "boundary" && languages.some((language) => !language.endsWith("script"))) {
    const message =
      "Import boundaries work in TypeScript and JavaScript only. Use an AST rule for other languages.";
    return [{ level: "error", at: ["languages"], message }];
  }
  return [];
}

function isError({ level }: Fault | Problem): boolean {
  return level === "error";
}
