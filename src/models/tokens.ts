/** Code runs at 3.5 to 4 bytes a token. Counting bytes keeps the estimate safe for other scripts too. */
const BYTES_PER_TOKEN = 3.5;

/** A quick estimate that errs on the high side. Exact counts differ by provider. */
export function estimateTokens(text: string): number {
  return Math.ceil(Buffer.byteLength(text) / BYTES_PER_TOKEN);
}
