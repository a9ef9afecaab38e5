import { createTwoFilesPatch } from "diff";
import { parseDiff } from "../../../src/diff/parse-diff.ts";

/** The diff of one file, with git's three lines of context. */
export function change(before: string, after: string, path = "src/app.ts") {
  return parseDiff(createTwoFilesPatch(`a/${path}`, `b/${path}`, before, after, "", "", { context: 3 }));
}
