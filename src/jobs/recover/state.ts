import { z } from "zod";
import { byImportance } from "../../findings/finding.ts";
import { MAX_BODY_CHARACTERS } from "../../github/posts.ts";
import { abridged } from "../../github/render/inline-comment.ts";
import { readMarker, withMarker, withoutMarker } from "../../github/render/marker.ts";
import { reportedFindingSchema, resultSchema, VERDICTS } from "../../review/result.ts";
import { FINDING_STATES } from "../../store/tables/reviews.ts";
import { problemSchema } from "../../text/problem.ts";

/** How much of a post the state may take. */
export const MAX_STATE_LENGTH = 30_000;
const KIND = "state";

const entrySchema = z.object({
  findingId: z.string(),
  /** Null where it was left out for length, and its inline comment has it. */
  finding: reportedFindingSchema.nullable(),
  state: z.enum(FINDING_STATES),
  fixedAt: z.number().nullable(),
  thread: z.enum(["open", "fixed", "replied"]),
  /** Whether GitHub showed the thread as resolved, so that unresolving it can be noticed. */
  wasResolved: z.boolean(),
  lastReplyId: z.number(),
  /** The reply that holds the decision in force. The reply is what counts: it is read again each time. */
  decisionUrl: z.string().nullable(),
  issueNumber: z.number().nullable(),
  issueState: z.enum(["filed", "linked", "closed"]).nullable(),
});
export type Entry = z.infer<typeof entrySchema>;

/** What a run without a lasting database leaves on its post for the next one. */
const stateSchema = z.object({
  reviewId: z.string(),
  /** Our posts when this was written, oldest first. Any other makes it out of date. */
  postIds: z.array(z.number()),
  headSha: z.string(),
  baseSha: z.string(),
  verdict: z.enum(VERDICTS),
  checkRunId: z.number().nullable(),
  problems: z.array(problemSchema),
  /** Null where it was left out for length. The next review then reads every file. */
  result: resultSchema.nullable(),
  hadGaps: z.boolean(),
  entries: z.array(entrySchema),
});
export type State = z.infer<typeof stateSchema>;

/** The caller must check that Tribunal wrote the post. */
export function readState(body: string): State | null {
  return readMarker(body, KIND, stateSchema);
}

export function withoutState(body: string): string {
  return withoutMarker(body, KIND);
}

/** Adds as much of the state as fits. What prevents repeats goes last: the findings that no thread carries. */
export function withState(body: string, state: State): string {
  const room = Math.min(MAX_STATE_LENGTH, MAX_BODY_CHARACTERS - withoutState(body).length);
  const add = (text: string, value: State): string => withMarker(text, KIND, value, { compress: true });
  const fits = (value: State): boolean => {
    try {
      return add("", value).length <= room;
    } catch (error) {
      if (error instanceof RangeError) return false;
      throw error;
    }
  };
  if (fits(state)) return add(body, state);

  const entries = state.entries.toSorted(mostNeededFirst).map(({ finding, ...entry }) => ({
    ...entry,
    finding: finding && finding.placement !== "inline" ? abridged(finding) : null,
  }));
  const short = { ...state, result: null, problems: [], entries };
  while (!fits(short)) {
    if (short.entries.length === 0) return withoutState(body);
    short.entries = short.entries.slice(0, Math.floor(short.entries.length * 0.8));
  }
  return add(body, short);
}

function mostNeededFirst(a: Entry, b: Entry): number {
  const rank = ({ state, finding }: Entry): number =>
    finding?.placement === "inline" ? 0 : state !== "open" ? 3 : finding?.placement === "summary" ? 1 : 2;
  return rank(a) - rank(b) || (a.finding && b.finding ? byImportance(a.finding, b.finding) : 0);
}
