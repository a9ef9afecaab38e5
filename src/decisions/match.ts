import type { Finding } from "../findings/finding.ts";
import { type CodeRelation, flaggedCode, relateCode } from "./flagged-code.ts";
import { SAME_WORDING, similarity, termsOf } from "./wording.ts";

export interface Likeness {
  /** One issue, however it is worded and wherever its code has moved in the file. */
  same: boolean;
  /** The same, or close enough that a reader of one should see the other. */
  near: boolean;
  /** From 0 to 1, to rank candidates. Every `same` pair is above every other. */
  score: number;
}

const DIFFERENT: Likeness = { same: false, near: false, score: 0 };

/** How alike two complaints about the same code must be once that code's own words are set aside: about two words. */
const SAME_COMPLAINT = 0.12;
/** Findings filed under different categories must agree by this much more. */
const OTHER_CATEGORY = 1.1;

const codeOf = oncePerFinding((finding) => flaggedCode(finding.quote));
const codeTermsOf = oncePerFinding((finding) => termsOf(finding.quote));
const wordingOf = oncePerFinding((finding) => termsOf(`${finding.title}\n${finding.message}`));

/** Whether two findings are one issue. The caller has made their paths comparable through renames. */
export function likeness(a: Finding, b: Finding): Likeness {
  return a.path === b.path ? likenessInFile(a, b) : DIFFERENT;
}

/** `likeness` for findings known to be in one file, whatever it was called at the time. */
export function likenessInFile(a: Finding, b: Finding): Likeness {
  if (a.ruleId !== null && b.ruleId !== null && a.ruleId !== b.ruleId) return DIFFERENT;
  const code = codeRelation(a, b);
  if (a.source !== "persona" && a.source === b.source) {
    return code === "same" && isSameHit(a, b) ? { same: true, near: true, score: 1 } : DIFFERENT;
  }
  const wording = similarity(wordingOf(a), wordingOf(b));
  const isOneRule = a.ruleId !== null && a.ruleId === b.ruleId;
  // The less the code proves, the more the words must.
  const isPlausible = code === "same" || (code === "overlapping" && wording >= SAME_WORDING);
  const same = isPlausible && (isOneRule || isSameComplaint(a, b));
  const near = same || wording >= (code === "unrelated" ? SAME_WORDING : SAME_WORDING / 2);
  return { same, near, score: (Number(same) + wording) / 2 };
}

/** Cheap beside `likeness`, which never finds unrelated code the same. */
export function codeRelation(a: Finding, b: Finding): CodeRelation {
  return relateCode(codeOf(a), codeOf(b), a.line <= b.endLine && b.line <= a.endLine);
}

/** Checks repeat themselves word for word, so a difference in wording is a difference in substance. */
function isSameHit(a: Finding, b: Finding): boolean {
  if (a.ruleId !== b.ruleId) return false;
  if (a.source === "rule") return true;
  return a.message === b.message;
}

/** Any two findings on a line name that line's identifiers, so only the rest of their words tells them apart. */
function isSameComplaint(a: Finding, b: Finding): boolean {
  if (a.title === b.title && a.message === b.message) return true;
  const isInCode = (term: string): boolean => codeTermsOf(a).has(term) && codeTermsOf(b).has(term);
  const needed = SAME_COMPLAINT * (a.category === b.category ? 1 : OTHER_CATEGORY);
  return similarity(wordingOf(a), wordingOf(b), isInCode) >= needed;
}

/** Each finding meets many others. Findings never change, and an entry goes when its finding does. */
function oncePerFinding<Value>(compute: (finding: Finding) => Value): (finding: Finding) => Value {
  const known = new WeakMap<Finding, Value>();
  return (finding) => {
    let value = known.get(finding);
    if (value === undefined) {
      value = compute(finding);
      known.set(finding, value);
    }
    return value;
  };
}
