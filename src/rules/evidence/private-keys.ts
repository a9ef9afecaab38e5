import type { Secret } from "./secret.ts";

// A run may follow a written-out line break, as in JSON, whose `n` is no part of it.
const LONG_RUN = /(?:(?<![A-Za-z0-9+/=\\])|(?<=\\[nr]))[A-Za-z0-9+/=]{40,}/g;
const MARKER = /-----(BEGIN|END) ?([A-Z0-9 ]{1,40})-----/g;
/** Room between two lines of a key for quotes, indentation and a short line. */
const MAX_GAP = 160;
/** Room between a marker and the key for headers such as `DEK-Info`. */
const MAX_MARKER_DISTANCE = 300;
/** PEM wraps at 64 characters and OpenSSH at 70. */
const WRAPPED_LINE = /^[ \t"'`]*([A-Za-z0-9+/]{64}|[A-Za-z0-9+/]{70})(\\n)?[ \t"'`+,\\\r]*$/m;

/** The bodies of private keys, also where the text starts or ends in the middle of one. */
export function privateKeySecrets(text: string): Secret[] {
  return encodedBlocks(text).flatMap(({ start, end }): Secret[] => {
    const from = Math.max(0, start - MAX_MARKER_DISTANCE);
    const before = [...text.slice(from, start).matchAll(MARKER)].at(-1);
    const [after] = text.slice(end, end + MAX_MARKER_DISTANCE).matchAll(MARKER);
    const opening = before?.[1] === "BEGIN" ? before : null;
    const closing = after?.[1] === "END" ? after : null;
    const label = (opening ?? closing)?.[2];
    const lastLine = /^\r?\n[ \t]*[A-Za-z0-9+/=]{4,}(?=\r?\n|$)/.exec(text.slice(end, end + MAX_GAP));
    const body = { start, end: end + (closing?.index ?? lastLine?.[0].length ?? 0), ruleId: "privatekey" };
    if (label?.includes("PRIVATE KEY")) {
      return [{ ...body, kind: "private key", opensAt: opening ? from + opening.index : start }];
    }
    // With no marker in sight, this may as well be the middle of a key as of a certificate.
    const surroundings = text.slice(Math.max(0, start - 2), end + 8);
    return !label && WRAPPED_LINE.test(surroundings) ? [{ ...body, kind: null }] : [];
  });
}

/** Stretches of base64 that follow each other closely. */
function encodedBlocks(text: string): { start: number; end: number }[] {
  const blocks: { start: number; end: number }[] = [];
  for (const { 0: run, index } of text.matchAll(LONG_RUN)) {
    // Long names, paths and hexadecimal hashes are not base64.
    const encoded = run.startsWith("MI") || (/[G-Z]/.test(run) && /[\d+]/.test(run));
    const last = blocks.at(-1);
    const follows = last && index - last.end <= MAX_GAP && !text.slice(last.end, index).includes("-----");
    if (follows) last.end = index + run.length;
    else if (encoded) blocks.push({ start: index, end: index + run.length });
  }
  return blocks;
}
