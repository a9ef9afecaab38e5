import type { FileDiff } from "../../diff/file-diff.ts";
import { skipReasonByName } from "../../repository/path-kinds.ts";

const LARGE_DATA_CHARACTERS = 100_000;

const DATA_FORMAT = /\.(json|xml|txt|dat|data|dump|po)$/i;

/** Why a file is of no use to a reviewer. Whatever is not named here is read, in any language. */
export function skipReason(file: FileDiff): string | null {
  return (
    skipReasonByName(file.path) ?? (DATA_FORMAT.test(file.path) && isLarge(file) ? "large data file" : null)
  );
}

function isLarge({ hunks, absence }: FileDiff): boolean {
  const characters = hunks.flatMap(({ lines }) => lines).reduce((sum, { text }) => sum + text.length + 1, 0);
  return characters > LARGE_DATA_CHARACTERS || absence?.oversized === true;
}
