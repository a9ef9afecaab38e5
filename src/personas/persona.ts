import type { Category } from "../findings/finding.ts";

export interface Persona {
  /** The file's name without `.md`. */
  name: string;
  description: string;
  /** The category of a finding that names none. */
  category: Category;
  /** Gitignore syntax: the persona reads what these match, and `!` takes files out again. */
  globs: string[];
  /** Whether its critical and high findings request changes. Otherwise they are observations. */
  blocking: boolean;
  /** Whether its new findings are sent by email. */
  alert: boolean;
  prompt: string;
}
