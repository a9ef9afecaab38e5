import type { RepositoryConfig } from "../../config/repository-config.ts";
import type { PromptPart } from "../../models/model.ts";
import type { Persona } from "../../personas/persona.ts";
import type { Rule } from "../../rules/rule.ts";
import { paragraphs } from "../../text/phrases.ts";
import { readPrompt } from "../../text/prompt-file.ts";
import { scoped } from "../context/standards.ts";
import type { Excerpt } from "../plan/excerpts.ts";

export const SPECIALIST_PROMPT: string = readPrompt("specialist.md", import.meta.url);

const MAX_PREFIX_MARKS = 2;

const STRICTNESS = {
  chill: ["Report only critical and high findings, and broken team rules."],
  balanced: [],
  assertive: ["This team also wants nits: report small, real improvements in your field as `low`."],
};

/**
 * One batch's files for each of its readers. Files that more personas share come first, and a part is marked
 * where another persona's prompt is the same up to there, so that the provider's cache serves all but one.
 */
export function sharedParts(
  briefing: string,
  excerpts: Excerpt[],
  config: RepositoryConfig,
): Map<string, PromptPart[]> {
  const readersOf = ({ file }: Excerpt): string[] =>
    config.forPath(file.path).personas.map(({ name }) => name);
  const groups = [...Map.groupBy(excerpts, (excerpt) => readersOf(excerpt).join()).values()]
    .map((group) => ({
      readers: group.slice(0, 1).flatMap(readersOf),
      text: paragraphs(...group.map(({ text }) => text)),
    }))
    .sort((a, b) => b.readers.length - a.readers.length);
  const readers = [...new Set(groups.flatMap((group) => group.readers))];

  const partsFor = (reader: string): PromptPart[] => {
    let alike = readers;
    let marks = 0;
    const parts: PromptPart[] = [];
    for (const group of groups) {
      const reads = group.readers.includes(reader);
      alike = alike.filter((other) => group.readers.includes(other) === reads);
      if (reads)
        parts.push({ text: group.text, endsSharedPrefix: alike.length > 1 && marks++ < MAX_PREFIX_MARKS });
    }
    return [...(briefing ? [{ text: briefing }] : []), ...parts];
  };
  return new Map(readers.map((reader) => [reader, partsFor(reader)]));
}

/** The persona's own text, which goes last. */
export function personaText(persona: Persona, paths: string[], config: RepositoryConfig): string {
  const additions = scoped(paths, (path) => {
    const { personas, strictness } = config.forPath(path);
    return [
      ...(personas.find(({ name }) => name === persona.name)?.instructions ?? []),
      ...STRICTNESS[strictness],
    ];
  });
  const rules = scoped(paths, (path) => rulesFor(persona, path, config).map(formatRule));
  return paragraphs(
    `# Your field: ${persona.name}`,
    persona.prompt,
    config.settings.commands.review.instructions,
    ...additions,
    rules.length > 0 &&
      "# Team rules\nAlso report each changed line that breaks one of these, with its `ruleId`.",
    ...rules,
  );
}

// One reader checks each rule: the one whose field it is, else the first.
function rulesFor(persona: Persona, path: string, config: RepositoryConfig): Rule[] {
  const { rules, personas } = config.forPath(path);
  const readers = config.personas.filter(({ name }) => personas.some((reader) => reader.name === name));
  return rules.filter(
    (rule) =>
      rule.check.kind === "plain" &&
      (readers.find(({ category }) => category === rule.category) ?? readers[0])?.name === persona.name,
  );
}

export function formatRule({ id, severity, title, check, message, rationale, examples }: Rule): string {
  const example = (label: string, [code]: string[]): string | undefined =>
    code && `${label}:\n${code.trimEnd()}`;
  return [
    `## ${id} (${severity}): ${title}`,
    check.kind === "plain" ? check.text : message,
    rationale && `Why: ${rationale}`,
    example("Breaks it", examples.bad),
    example("Follows it", examples.good),
  ]
    .filter(Boolean)
    .join("\n");
}
