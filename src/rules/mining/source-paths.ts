import { languageOf } from "../syntax.ts";

const NOT_WRITTEN_HERE =
  /(^|\/)(node_modules|vendor|third_party|dist|generated)\/|\.(min|bundle|generated|pb|d)\.\w+$|_pb2\.py$/i;
const TEST = /(^|\/)(tests?|__tests__|spec|testdata|fixtures)\/|[._](test|spec)\.\w+$|(^|\/)test_[^/]+\.py$/i;

export function isOwnSource(path: string): boolean {
  return languageOf(path) !== null && !NOT_WRITTEN_HERE.test(path);
}

/** A fixing commit changes its tests to follow the fix, so their edits are not fixes themselves. */
export function canHoldFix(path: string): boolean {
  return isOwnSource(path) && !TEST.test(path);
}
