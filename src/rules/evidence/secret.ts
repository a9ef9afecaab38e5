export const MASK = "[masked]";

/** A secret's place in a text. */
export interface Secret {
  start: number;
  end: number;
  /** What it is, such as "GitHub Token". Null for text that is masked to be safe, and never reported. */
  kind: string | null;
  ruleId: string;
  /** Where it is reported, if that is ahead of the part to mask. */
  opensAt?: number;
}

/** Whether a value reads like words and small numbers, as names do and generated secrets do not. */
export function isWordLike(value: string): boolean {
  const pieces = value.match(/[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+/g) ?? [];
  const odd = pieces.filter((piece) => (/\d/.test(piece) ? piece.length > 4 : piece.length < 3));
  const numbers = pieces.filter((piece) => /\d/.test(piece));
  return (
    /^[\w./-]+$/.test(value) && odd.length <= 1 && numbers.length <= 2 && pieces.length * 3 <= value.length
  );
}
