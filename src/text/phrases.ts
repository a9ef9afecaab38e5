/** "1 file", "3 files". */
export function counted(count: number, singular: string, plural = `${singular}s`): string {
  return `${count.toLocaleString("en-US")} ${count === 1 ? singular : plural}`;
}

/** Cuts text to at most `limit` characters, ending in an ellipsis, without splitting a surrogate pair. */
export function shorten(text: string, limit: number): string {
  if (text.length <= limit) return text;
  return `${text.slice(0, Math.max(0, limit - 1)).replace(/[\ud800-\udbff]$/, "")}…`;
}

export function oneLine(text: string): string {
  return text.replace(/\s+/g, " ").trim();
}

export function shortSha(sha: string): string {
  return sha.slice(0, 7);
}

/** A model's cost, exact enough to compare single calls. Null is a price that is not known. */
export function dollars(usd: number | null): string {
  return usd === null ? "unknown" : `$${usd.toFixed(4)}`;
}

export function paragraphs(...texts: (string | null | undefined | false)[]): string {
  return texts.filter(Boolean).join("\n\n");
}

export function formatBytes(bytes: number): string {
  return bytes >= 2 ** 20 ? `${Math.round(bytes / 2 ** 20)} MB` : `${Math.round(bytes / 2 ** 10)} KB`;
}
