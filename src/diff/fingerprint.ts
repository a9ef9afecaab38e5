import { createHash } from "node:crypto";
import type { FileDiff } from "./file-diff.ts";

/**
 * Identifies a file's own edits across rebases. It covers the changed lines and their direct neighbours: moving
 * an edit changes those, while a clean rebase cannot, because git reports edits to adjacent lines as a conflict.
 */
export function fingerprint(file: FileDiff): string {
  const hash = createHash("sha256").update(`${file.status}\0${file.absence?.reason ?? ""}\0`);
  for (const { lines } of file.hunks) {
    const changed = (index: number): boolean => (lines[index]?.kind ?? "context") !== "context";
    lines.forEach((line, index) => {
      if (changed(index - 1) || changed(index) || changed(index + 1))
        hash.update(`${line.kind} ${line.text}\n`);
    });
  }
  return hash.digest("hex").slice(0, 20);
}
