import { sanitizeLine } from "../../text/markdown.ts";
import { counted, paragraphs } from "../../text/phrases.ts";
import type { Problem } from "../../text/problem.ts";
import { pathSpan } from "./finding-text.ts";
import { bullets } from "./layout.ts";

export const MAX_PROBLEMS = 25;

/** The text of the one comment about a repository's config. With no problems, it says that they are mended. */
export function renderConfigProblems(problems: Problem[]): string {
  if (problems.length === 0) return "Tribunal’s configuration has no problems now.";
  const { error = [], warning = [] } = Object.groupBy(problems, ({ level }) => level);
  const entries = [...error, ...warning].slice(0, MAX_PROBLEMS).map(({ level, file, line, message }) => {
    const place = pathSpan(line === null ? file : `${file}:${line}`);
    return `**${level === "error" ? "Error" : "Warning"}** in ${place}: ${sanitizeLine(message)}`;
  });
  return paragraphs(
    `### Tribunal’s configuration has ${counted(problems.length, "problem")}`,
    bullets(entries, entries.length, problems.length),
    error.length > 0 && "The review used defaults for what is broken.",
    "Configuration is read from the base branch. Check a fix with `tribunal config validate`.",
  );
}
