/** The offset at which each line of a text starts. */
export function lineStarts(text: string): number[] {
  const starts = [0];
  for (let end = text.indexOf("\n"); end >= 0; end = text.indexOf("\n", end + 1)) starts.push(end + 1);
  return starts;
}

/** The index, from 0, of the line that holds an offset. */
export function lineAt(starts: number[], offset: number): number {
  let [low, high] = [0, starts.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if ((starts[middle] ?? 0) <= offset) low = middle;
    else high = middle;
  }
  return low;
}

/** Line and column, both from 1. */
export function positionAt(starts: number[], offset: number): { line: number; column: number } {
  const index = lineAt(starts, offset);
  return { line: index + 1, column: offset - (starts[index] ?? 0) + 1 };
}
