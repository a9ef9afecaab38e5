import { stemmer } from "stemmer";

/** What a text is about: each term with its weight. */
export type Terms = ReadonlyMap<string, number>;

/** The `similarity` from which two texts are taken to describe one issue. */
export const SAME_WORDING = 0.255;

const FUNCTION_WORDS = new Set(
  `a about after all also an and any are as at be because been before being both but by can could did do does
  each for from has have here how if in into is it its just may might more must no not of on only or other
  should so some such than that the their them then there these they this those to was were when where which
  while will with would`.split(/\s+/),
);
/** Words that any review comment might use, whatever it is about. */
const REVIEW_STEMS = new Set(
  "bug call cause code file function instead issue lead line method potential problem result use"
    .split(" ")
    .map(stemmer),
);

/** A finding states its claim first and then digresses: a word this far in counts half. */
const HALF_WEIGHT_AT = 100;
/** Added to the size of any two texts, since a word or two in common proves little however short they are. */
const DOUBT = 5;

const WORD = /[\p{L}\p{N}_]+/gu;
const WORD_PART = /\p{Lu}+(?!\p{Ll})|\p{Lu}?[\p{Ll}\p{Lo}]+|\d+/gu;

/**
 * Stems of words, and identifiers both whole and in parts. The parts of an identifier together weigh as much as
 * one word, so that "device limit" meets `deviceLimit` and yet one long name cannot decide a match.
 */
export function termsOf(text: string): Terms {
  const terms = new Map<string, number>();
  const add = (term: string, weight: number): void => {
    if (weight > (terms.get(term) ?? 0)) terms.set(term, weight);
  };
  for (const [position, word] of (text.match(WORD) ?? []).entries()) {
    const weight = HALF_WEIGHT_AT / (HALF_WEIGHT_AT + position);
    const parts = (word.match(WORD_PART) ?? []).map((part) => part.toLowerCase());
    if (parts.length > 1) add(`_${parts.join("")}`, weight);
    for (const part of parts) {
      if (part.length < 2 || FUNCTION_WORDS.has(part) || /^\d/.test(part)) continue;
      const stem = stemmer(part);
      if (!REVIEW_STEMS.has(stem)) add(stem, weight / Math.sqrt(parts.length));
    }
  }
  return terms;
}

/** A cosine, from 0 to 1, that leans toward the shorter text: a terse finding can repeat a thorough one. */
export function similarity(a: Terms, b: Terms, ignored?: (term: string) => boolean): number {
  let shared = 0;
  for (const [term, weight] of a) if (b.has(term) && !ignored?.(term)) shared += weight * (b.get(term) ?? 0);
  if (shared === 0) return 0;
  const sizes = [sizeOf(a, ignored), sizeOf(b, ignored)];
  return Math.min(1, shared / (Math.min(...sizes) ** 0.75 * Math.max(...sizes) ** 0.25 + DOUBT));
}

function sizeOf(terms: Terms, ignored?: (term: string) => boolean): number {
  let size = 0;
  for (const [term, weight] of terms) if (!ignored?.(term)) size += weight ** 2;
  return size;
}
