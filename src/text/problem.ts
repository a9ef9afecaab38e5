/** Something wrong in a file that a user wrote. An error means that part was not used; a warning is advice. */
export interface Problem {
  level: "error" | "warning";
  file: string;
  line: number | null;
  /** The cause and the remedy. */
  message: string;
}

export function describeProblem({ file, line, message }: Problem): string {
  return `${file}${line === null ? "" : `:${line}`}: ${message}`;
}
