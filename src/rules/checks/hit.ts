/** A place where a rule matched, in the head file's line numbers. */
export interface Hit {
  line: number;
  endLine: number;
  /** Replaces the whole of those lines. */
  suggestion: string | null;
  /** A sentence about this place, which follows the rule's message. */
  detail?: string;
}
