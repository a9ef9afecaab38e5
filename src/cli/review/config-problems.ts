import type { ConfigSources } from "../../config/load-config.ts";
import { UsageError } from "../../errors.ts";
import { describeProblem, type Problem } from "../../text/problem.ts";
import { terminalText } from "../../text/terminal.ts";

/** The base branch's broken config means defaults and a warning. A broken `--config` file is a wrong call. */
export function reportConfigProblems(problems: Problem[], override: ConfigSources["override"]): void {
  const fatal = problems.filter(({ level, file }) => level === "error" && file === override?.file);
  if (fatal.length > 0) throw new UsageError(fatal.map(describeProblem).join("\n"));
  for (const problem of problems)
    console.error(terminalText(`tribunal: ${problem.level}: ${describeProblem(problem)}`));
}
