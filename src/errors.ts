/** A wrong call, setting or input file. The message names the cause and the remedy; the command exits 2. */
export class UsageError extends Error {
  override readonly name = "UsageError";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
