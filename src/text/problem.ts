import { z } from "zod";

/** Something wrong in a file that a user wrote. An error means that part was not used; a warning is advice. */
export const problemSchema = z.object({
  level: z.enum(["error", "warning"]),
  file: z.string(),
  line: z.number().nullable(),
  /** The cause and the remedy. */
  message: z.string(),
});
export type Problem = z.infer<typeof problemSchema>;

export function describeProblem({ file, line, message }: Problem): string {
  return `${file}${line === null ? "" : `:${line}`}: ${message}`;
}
