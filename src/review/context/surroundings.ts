import { type DiffLine, lineNumber } from "../../diff/file-diff.ts";
import type { Place } from "../locate.ts";
import { fitted, formatFile } from "../prompts/format.ts";
import type { Workspace } from "../workspace.ts";
import { enclosingFunction, withContext } from "./widen.ts";

const LINES_AROUND = 20;

/** The code at a place, with its enclosing function or the lines around it, within `room` tokens. */
export async function surroundings(
  place: Place & { path: string },
  workspace: Workspace,
  room: number,
): Promise<string> {
  const file = workspace.files.get(place.path);
  if (!file) return "";
  const head = place.side === "head" ? await workspace.headLines(place.path) : null;
  const enclosing = head && enclosingFunction(head, place.line);

  const render = (first: number, last: number): string => {
    const hunks = head ? withContext(file.hunks, head, [{ first, last }]) : file.hunks;
    const within = (line: DiffLine): boolean => {
      const number = lineNumber(line, place.side);
      return number !== null && number >= first && number <= last;
    };
    const shown = hunks.flatMap(({ lines }) => {
      let [start, end] = [lines.findIndex(within), lines.findLastIndex(within) + 1];
      if (start < 0) return [];
      // What these lines replaced, or were replaced by, has no number on this side.
      const isCounterpart = (line: DiffLine | undefined): boolean =>
        !!line && lineNumber(line, place.side) === null;
      for (let steps = 0; steps < LINES_AROUND && isCounterpart(lines[start - 1]); steps++) start--;
      for (let steps = 0; steps < LINES_AROUND && isCounterpart(lines[end]); steps++) end++;
      return { lines: lines.slice(start, end) };
    });
    return formatFile(file, shown);
  };

  const wide = render(
    Math.max(1, Math.min(place.line - LINES_AROUND, enclosing?.first ?? place.line)),
    Math.max(place.endLine + LINES_AROUND, enclosing?.last ?? place.endLine),
  );
  return fitted(wide, room) === wide
    ? wide
    : fitted(render(Math.max(1, place.line - 5), place.endLine + 5), room);
}
