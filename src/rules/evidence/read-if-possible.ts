import { RepositoryError, type Snapshot } from "../../repository/snapshot.ts";

/** Null for a file that is absent, too large or refused, for callers that can go on from the diff alone. */
export async function readIfPossible(
  snapshot: Snapshot,
  path: string,
  maxBytes: number,
): Promise<Uint8Array | null> {
  try {
    return await snapshot.readFile(path, maxBytes);
  } catch (error) {
    if (error instanceof RepositoryError) return null;
    throw error;
  }
}
