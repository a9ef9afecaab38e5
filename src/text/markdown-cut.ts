const NOTE = "\n\n_Shortened to fit._";
const CLOSE_FOLD = "\n\n</details>";

/**
 * Cuts Markdown that Tribunal composed to at most `limit` characters, between lines, and closes the folds that
 * were open there. A fenced block goes whole or not at all, since half a suggestion could still be committed.
 * Fences inside lists and quotes need no care: they end with their container.
 */
export function cutMarkdown(markdown: string, limit: number): string {
  if (markdown.length <= limit) return markdown;
  let fence = "";
  let folds = 0;
  let length = -1;
  let best = { length: 0, ending: "" };
  for (const line of markdown.split("\n")) {
    length += line.length + 1;
    if (length > limit) break;
    if (fence) fence = line === fence ? "" : fence;
    else if (line.startsWith("<details")) folds += 1;
    else if (line === "</details>") folds = Math.max(0, folds - 1);
    else fence = /^(`{3,})[^`]*$/.exec(line)?.[1] ?? "";
    const ending = CLOSE_FOLD.repeat(folds) + NOTE;
    if (!fence && length + ending.length <= limit) best = { length, ending };
  }
  return markdown.slice(0, best.length) + best.ending;
}
