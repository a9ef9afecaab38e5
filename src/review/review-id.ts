import { createHash, randomUUID } from "node:crypto";

/** The same `seed` gives the same id, so that every attempt at a job works on one review. */
export function newReviewId(seed: string = randomUUID()): string {
  return `rev_${createHash("sha256").update(seed).digest("hex").slice(0, 16)}`;
}
