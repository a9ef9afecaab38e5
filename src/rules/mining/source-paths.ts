import { isTest, skipReasonByName } from "../../repository/path-kinds.ts";
import { languageOf } from "../syntax.ts";

/** Worth a reviewer's look, but too often a tool's output to learn a rule from. */
const LIKELY_GENERATED = /(^|\/)generated\/|\.d\.[cm]?ts$/i;

export function isOwnSource(path: string): boolean {
  return languageOf(path) !== null && skipReasonByName(path) === null && !LIKELY_GENERATED.test(path);
}

/** A fixing commit changes its tests to follow the fix, so their edits are not fixes themselves. */
export function canHoldFix(path: string): boolean {
  return isOwnSource(path) && !isTest(path);
}
