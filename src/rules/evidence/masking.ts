import { MASK, type Secret } from "./secret.ts";

/** A shorter value would turn up by chance, so it is masked only where it was found. */
const MIN_REPEATED_LENGTH = 8;

type Range = Pick<Secret, "start" | "end">;

/** The parts of a secret to hide. Those of a key leave its line breaks and quotes standing. */
export function rangesToMask(text: string, { start, end, ruleId }: Secret): Range[] {
  const part = ruleId === "privatekey" ? /\\[nr]|([A-Za-z0-9+/=]{2,})/g : /([^\r\n]+)/g;
  return [...text.slice(start, end).matchAll(part)].flatMap(({ 1: found, index }) =>
    found ? [{ start: start + index, end: start + index + found.length }] : [],
  );
}

export function maskRanges(text: string, ranges: Range[]): string {
  let masked = "";
  let position = 0;
  for (const { start, end } of ranges.toSorted((a, b) => a.start - b.start)) {
    if (start >= position) masked += text.slice(position, start) + MASK;
    position = Math.max(position, end);
  }
  return masked + text.slice(position);
}

/** Finds known values wherever they recur, in time that does not grow with their number. */
export function valueFinder(values: Iterable<string>): (text: string) => Range[] {
  const known = new Set([...values].filter((value) => value.length >= MIN_REPEATED_LENGTH));
  const lengthsByStart = new Map<string, Set<number>>();
  for (const value of known) {
    const start = value.slice(0, MIN_REPEATED_LENGTH);
    lengthsByStart.set(start, (lengthsByStart.get(start) ?? new Set<number>()).add(value.length));
  }
  return (text) => {
    const ranges: Range[] = [];
    for (let start = 0; known.size > 0 && start <= text.length - MIN_REPEATED_LENGTH; start++) {
      const lengths = lengthsByStart.get(text.slice(start, start + MIN_REPEATED_LENGTH));
      if (!lengths) continue;
      const found = [...lengths].filter((length) => known.has(text.slice(start, start + length)));
      if (found.length === 0) continue;
      const end = Math.min(text.length, start + Math.max(...found));
      ranges.push({ start, end });
      start = end - 1;
    }
    return ranges;
  };
}
