import type { Verdict } from "../review/result.ts";

export const EXIT = { ok: 0, failed: 1, usage: 2, incomplete: 3 } as const;

export const EXIT_FOR_VERDICT: Record<Verdict, number> = {
  approve: EXIT.ok,
  skipped: EXIT.ok,
  request_changes: EXIT.failed,
  block: EXIT.failed,
  incomplete: EXIT.incomplete,
};
