import type { FileDiff } from "../../diff/file-diff.ts";
import { fingerprint } from "../../diff/fingerprint.ts";
import { createPause } from "../../pause.ts";
import { counted } from "../../text/phrases.ts";
import type { FileStatus } from "../result.ts";
import type { Workspace } from "../workspace.ts";
import { riskOf } from "./risk.ts";
import { skipReason } from "./skip-list.ts";

export interface Selection {
  /** Every changed file, in the diff's order. Later stages correct the status of those they could not read. */
  statuses: Map<string, FileStatus>;
  /** The files that rules apply to. */
  checkable: FileDiff[];
  /** The files for the specialists, riskiest first. */
  toRead: FileDiff[];
  /** Read by the last review, and the same since. */
  unchanged: Set<string>;
}

export async function select({ request, files }: Workspace): Promise<Selection> {
  const { config, memory } = request;
  const readBefore = new Map(
    (request.full ? [] : (memory.previous?.files ?? []))
      .filter(({ status, unread }) => status === "reviewed" && !unread)
      .map((file) => [file.path, file.fingerprint]),
  );
  const selection: Selection = { statuses: new Map(), checkable: [], toRead: [], unchanged: new Set() };

  const pause = createPause();
  for (const original of request.change.files) {
    await pause();
    const file = files.get(original.path) ?? original;
    const { path, absence } = file;
    const { ignored, personas } = config.forPath(path);
    const status: FileStatus = {
      path,
      previousPath: file.previousPath,
      status: "reviewed",
      reason: null,
      unread: false,
      fingerprint: fingerprint(original),
    };
    selection.statuses.set(path, status);

    const excluded = ignored ? "ignored by the configuration" : ignored === null ? skipReason(file) : null;
    if (excluded) skip(status, excluded);
    else if (absence) skip(status, absence.reason, absence.unread);
    else {
      selection.checkable.push(file);
      if (personas.length === 0) skip(status, "no persona reads files of this kind");
      else if (readBefore.get(path) !== status.fingerprint) selection.toRead.push(file);
      else {
        selection.unchanged.add(path);
        status.reason = "unchanged since the last review";
      }
    }
  }

  const risks = new Map(selection.toRead.map((file) => [file, riskOf(file)]));
  selection.toRead.sort((a, b) => (risks.get(b) ?? 0) - (risks.get(a) ?? 0));
  const { maxFiles } = config.settings;
  for (const { path } of selection.toRead.splice(maxFiles)) {
    markUnread(selection, path, `past the limit of ${counted(maxFiles, "file")}`);
  }
  return selection;
}

/** `partly` is for a file that some of its personas did read. */
export function markUnread({ statuses }: Selection, path: string, reason: string, partly = false): void {
  Object.assign(statuses.get(path) ?? {}, { status: partly ? "reviewed" : "skipped", reason, unread: true });
}

function skip(status: FileStatus, reason: string, unread = false): void {
  Object.assign(status, { status: "skipped", reason, unread });
}
