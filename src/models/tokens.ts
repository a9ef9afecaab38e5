/** Code runs at 3.5 to 4 bytes a token. Counting bytes keeps the estimate safe for other scripts too. */
const BYTES_PER_TOKEN = 3.5;

/** A quick estimate that errs on the high side. Exact counts differ by provider. */
export function estimateTokens(...texts: string[]): number {
  const bytes = texts.reduce((sum, piece) => sum + Buffer.byteLength(piece), 0);
  return Math.ceil(bytes / BYTES_PER_TOKEN);
}
