import { isUtf8 } from "node:buffer";

/**
 * Reads a file as people save it: UTF-8 or UTF-16, with or without a byte-order mark, else
 * Windows-1252. Line endings become `\n`.
 */
export function decodeText(bytes: Uint8Array): string {
  return new TextDecoder(encodingOf(bytes)).decode(bytes).replace(/\r\n?/g, "\n");
}

/** Like `decodeText`, but a lone carriage return stays in its line, so that lines count as git counts them. */
export function decodeSource(bytes: Uint8Array): string {
  return new TextDecoder(encodingOf(bytes)).decode(bytes).replaceAll("\r\n", "\n");
}

export function encodingOf(bytes: Uint8Array): "utf-8" | "utf-16le" | "utf-16be" | "windows-1252" {
  const [first, second, third, fourth] = bytes;
  if (first === 0xff && second === 0xfe) return "utf-16le";
  if (first === 0xfe && second === 0xff) return "utf-16be";
  // Without a mark, UTF-16 shows as a zero in every other byte of its ASCII characters.
  if (first && second === 0 && third && fourth === 0) return "utf-16le";
  if (first === 0 && second && third === 0 && fourth) return "utf-16be";
  return isUtf8(bytes) ? "utf-8" : "windows-1252";
}
