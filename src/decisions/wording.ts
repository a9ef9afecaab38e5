import { stemmer } from "stemmer";

/** What a text is about: its words' stems, with identifiers split into their parts. */
export type Terms = ReadonlySet<string>;

/** The `similarity` from which two texts are taken to describe one issue. */
export const SAME_WORDING = 0.27;

const FUNCTION_WORDS = new Set(
  `a about after all also an and any are as at be because been before being both but by can could did do does
  each for from has have here how if in into is it its just may might more must no not of on only or other
  should so some such than that the their them then there these they this those to was were when where which
  while will with would`.split(/\s+/),
);

export function termsOf(text: string): Terms {
  const terms = new Set<string>();
  for (const [word] of text.matchAll(/\p{Lu}+(?!\p{Ll})|\p{Lu}?[\p{Ll}\p{Lo}]+|\d+/gu)) {
    const lower = word.toLowerCase();
    if (lower.length > 1 && !FUNCTION_WORDS.has(lower)) terms.add(stemmer(lower));
  }
  return terms;
}

/** The cosine of two sets of terms, from 0 to 1, leaving out those in `given`. */
export function similarity(a: Terms, b: Terms, given: Terms = new Set()): number {
  const left = [...a].filter((term) => !given.has(term));
  const right = [...b].filter((term) => !given.has(term));
  const shared = left.filter((term) => b.has(term));
  return shared.length && shared.length / Math.sqrt(left.length * right.length);
}
