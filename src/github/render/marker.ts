import { deflateRawSync, inflateRawSync } from "node:zlib";
import type { z } from "zod";
import { cutMarkdown } from "../../text/markdown-cut.ts";
import { MAX_BODY_CHARACTERS } from "../posts.ts";

/** Of one marker's JSON, before compression. */
export const MAX_MARKER_BYTES = 4 * 2 ** 20;

const MARKER = /^<!-- tribunal-([a-z][a-z-]*): ([^<>]+) -->$/;
const COMPRESSED = "deflate:";

interface Marker {
  kind: string;
  payload: string;
}

/**
 * Adds hidden data to the foot of a post, in place of any of that kind (lower-case letters and hyphens). Earlier
 * markers stay, and stay last. The text is shortened if the post would not fit; if the markers alone would not,
 * it throws a RangeError. Outside text in `body` must have been sanitised.
 */
export function withMarker(body: string, kind: string, data: unknown, { compress = false } = {}): string {
  const { text, markers } = split(body);
  const marker = { kind, payload: encode(data, compress) };
  if (!MARKER.test(lineOf(marker))) throw new TypeError(`"${kind}" cannot name a marker.`);
  const index = markers.findIndex((other) => other.kind === kind);
  return join(text, index < 0 ? [marker, ...markers] : markers.with(index, marker));
}

/**
 * The data of a marker, or null where it is missing or damaged. Only the run of markers that ends a post counts,
 * so none can come from quoted code. Anyone can type one: the caller must check that Tribunal wrote the post.
 */
export function readMarker<Data>(body: string, kind: string, schema: z.ZodType<Data>): Data | null {
  const marker = split(body).markers.findLast((other) => other.kind === kind);
  return marker ? (schema.safeParse(decode(marker.payload)).data ?? null) : null;
}

export function withoutMarker(body: string, kind: string): string {
  const { text, markers } = split(body);
  return join(
    text,
    markers.filter((marker) => marker.kind !== kind),
  );
}

export function withoutMarkers(body: string): string {
  return split(body).text;
}

/** Changes the visible text of a post, and keeps its markers. */
export function editText(body: string, edit: (text: string) => string): string {
  const { text, markers } = split(body);
  return join(edit(text), markers);
}

function split(body: string): { text: string; markers: Marker[] } {
  // A post that someone edited in the browser comes back with CRLF.
  const lines = body.trimEnd().split(/\r?\n/);
  const markers: Marker[] = [];
  for (;;) {
    const [, kind, payload] = MARKER.exec(lines.at(-1) ?? "") ?? [];
    if (!kind || !payload) return { text: lines.join("\n").trimEnd(), markers };
    markers.unshift({ kind, payload });
    lines.pop();
  }
}

function join(text: string, markers: Marker[]): string {
  const foot = markers.length ? `\n\n${markers.map(lineOf).join("\n")}` : "";
  if (foot.length > MAX_BODY_CHARACTERS) throw new RangeError("The hidden markers do not fit in one post.");
  return cutMarkdown(text, MAX_BODY_CHARACTERS - foot.length) + foot;
}

function lineOf({ kind, payload }: Marker): string {
  return `<!-- tribunal-${kind}: ${payload} -->`;
}

function encode(data: unknown, compress: boolean): string {
  const json = JSON.stringify(data);
  if (Buffer.byteLength(json) > MAX_MARKER_BYTES) throw new RangeError("The data is too large for a marker.");
  if (compress) return COMPRESSED + deflateRawSync(json).toString("base64");
  // These occur only inside JSON strings, where an escape means the same and cannot end the comment.
  return json.replace(
    /[<>@\u2028\u2029]|(?<=-)-/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

function decode(payload: string): unknown {
  try {
    if (!payload.startsWith(COMPRESSED)) return JSON.parse(payload);
    const bytes = Buffer.from(payload.slice(COMPRESSED.length), "base64");
    return JSON.parse(inflateRawSync(bytes, { maxOutputLength: MAX_MARKER_BYTES }).toString());
  } catch {
    // Maintainers can edit any post, and a marker they damaged is as good as none.
    return undefined;
  }
}
