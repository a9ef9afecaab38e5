import { type ChangedFile, changedFiles, patchLines } from "../changes.ts";
import type { Anchor } from "../conversation.ts";
import { Refusal } from "../http.ts";
import type { PullState } from "../state.ts";

/** For reviews GitHub gives plain strings, and never says which comment is at fault. */
export const unprocessable = (reason: string) => new Refusal(422, "Unprocessable Entity", [reason]);

export function filesAt(pull: PullState, commitId: string): ChangedFile[] {
  if (!pull.commits.includes(commitId)) throw unprocessable("The commitOID is not part of the pull request");
  return commitId === pull.headSha ? pull.files : changedFiles(pull.repository.dir, pull.baseSha, commitId);
}

export function anchorIn(files: ChangedFile[], comment: any): Anchor {
  const { path, line, side = "RIGHT", start_line: startLine = null, start_side: startSide = side } = comment;
  const file = files.find(({ filename }) => filename === path);
  if (!file) throw unprocessable("Path could not be resolved");
  if (![side, startSide].every((name) => name === "LEFT" || name === "RIGHT"))
    throw unprocessable("Side is not valid");
  if (!file.patch) throw unprocessable("Pull request review thread diff hunk can't be blank");
  const end = patchLines(file, side).get(line);
  if (!end) throw unprocessable("Line could not be resolved");
  if (startLine !== null) {
    if (startSide === side && startLine >= line)
      throw unprocessable("Pull request review thread start line must precede the end line.");
    const start = patchLines(file, startSide).get(startLine);
    if (!start) throw unprocessable("Pull request review thread start line must be part of the diff");
    if (start.hunk !== end.hunk)
      throw unprocessable("Pull request review thread start line must be part of the same hunk as the line.");
  }
  return { path, side, line, startLine, originalLine: line, lineText: end.text };
}
