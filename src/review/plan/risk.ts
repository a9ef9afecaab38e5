import type { FileDiff } from "../../diff/file-diff.ts";
import { isProse, isTest } from "../../repository/path-kinds.ts";

const PRESENTATION = /\.(s?css|sass|less|properties)$|(^|\/)(locales?|i18n|translations)\//i;
const SENSITIVE =
  /auth|login|session|token|passw|secret|crypt|permission|polic(y|ies)|payment|billing|checkout|migrat|\.sql$|security|webhook|upload|workflows\//i;

/** Higher where a mistake would cost more. It decides what is read when not everything can be. */
export function riskOf(file: FileDiff): number {
  const changed = file.hunks.reduce(
    (sum, { lines }) => sum + lines.filter(({ kind }) => kind !== "context").length,
    0,
  );
  const size = Math.min(9, Math.log2(1 + changed));
  if (isProse(file.path) || PRESENTATION.test(file.path)) return size;
  if (isTest(file.path) || file.status === "removed") return 10 + size;
  return (SENSITIVE.test(file.path) ? 30 : 20) + size;
}
