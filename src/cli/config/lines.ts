import { describeProblem, type Problem } from "../../text/problem.ts";

/** `file:line: level: message`, which editors and CI logs turn into links. */
export function problemLine(problem: Problem): string {
  return describeProblem({ ...problem, message: `${problem.level}: ${problem.message}` });
}

/** A heading and its indented lines, or nothing where there are no lines. */
export function section(heading: string, lines: string[]): string[] {
  return lines.length === 0 ? [] : ["", heading, ...lines.map((line) => `  ${line}`)];
}
