import type { FileDiff } from "../../diff/file-diff.ts";
import { estimateTokens } from "../../models/tokens.ts";
import { paragraphs } from "../../text/phrases.ts";
import { excerptsOf } from "../plan/excerpts.ts";
import { fitted, formatFile } from "../prompts/format.ts";

/** The plain patches that fit in `room` tokens, in the order given, and the names of the rest. */
export function overview(files: FileDiff[], room: number): string {
  let left = room * 0.9;
  const shown: string[] = [];
  const named: string[] = [];
  for (const file of files) {
    const text = left > 0 ? formatFile(file, file.hunks) : "";
    const size = estimateTokens(text);
    if (text !== "" && size <= left) {
      shown.push(text);
      left -= size;
    } else named.push(JSON.stringify(file.path));
  }
  // With no code at all, a model would describe the change from its title.
  const [first] = files;
  const start = first && shown.length === 0 ? excerptsOf(first, [], left)?.[0] : undefined;
  if (start) {
    shown.push(start.text);
    named.shift();
  }
  const rest =
    named.length > 0 && fitted(`Also changed, but not shown: ${named.join(", ")}`, Math.floor(room / 10));
  return paragraphs(...shown, rest);
}
