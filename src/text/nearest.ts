import { distance } from "fastest-levenshtein";

/** The known name that `word` is most likely a slip for, or null where none is close. */
export function nearestName(word: string, known: readonly string[]): string | null {
  const typed = word.toLowerCase().slice(0, 100);
  const gap = (name: string): number => distance(typed, name.toLowerCase());
  const [nearest] = known.toSorted((a, b) => gap(a) - gap(b));
  return nearest !== undefined && gap(nearest) <= Math.max(2, typed.length / 2) ? nearest : null;
}
