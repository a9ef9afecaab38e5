import { link, sanitizeLine } from "../../text/markdown.ts";
import { codeSpan } from "../../text/markdown-code.ts";
import { shortSha } from "../../text/phrases.ts";
import { editText } from "./marker.ts";

// Each note is a post's first line. Its hidden tag tells it from text that only looks like one.
const STALE_TAG = "<!-- tribunal-stale -->";
const RESOLVED_TAG = "<!-- tribunal-resolved -->";

export interface Staleness {
  oldSha: string;
  newSha: string;
  /** The newer review; null where the newer commit gave nothing new to say. */
  url: string | null;
}

/** Says on a review that the pull request has moved on, in place of any such note already there. */
export function withStaleMarker(body: string, { oldSha, newSha, url }: Staleness): string {
  const moved =
    oldSha === newSha
      ? "which was reviewed again"
      : `and the pull request is now at ${codeSpan(shortSha(newSha))}`;
  const next = url === null ? "There was nothing new to report." : `See ${link("the newer review", url)}.`;
  return withNote(
    body,
    STALE_TAG,
    `**Stale.** This review is of ${codeSpan(shortSha(oldSha))}, ${moved}. ${next}`,
  );
}

/** Says on an inline comment that it is settled. `note` is plain text, such as "Fixed in 1a2b3c4." */
export function markResolved(commentBody: string, note: string): string {
  return withNote(commentBody, RESOLVED_TAG, `**Resolved.** ${sanitizeLine(note)}`);
}

export function isMarkedResolved(commentBody: string): boolean {
  return commentBody.split(/\r?\n/, 1)[0]?.endsWith(RESOLVED_TAG) ?? false;
}

export function unmarkResolved(commentBody: string): string {
  return editText(commentBody, (text) => withoutNote(text, RESOLVED_TAG));
}

function withNote(body: string, tag: string, note: string): string {
  return editText(body, (text) => `> ${note} ${tag}\n\n${withoutNote(text, tag)}`);
}

function withoutNote(text: string, tag: string): string {
  const [first = ""] = text.split("\n", 1);
  return first.endsWith(tag) ? text.slice(first.length).replace(/^\n+/, "") : text;
}
