/** Splits a Markdown file into its YAML front matter, which starts on line 2, and its body. */
export function splitFrontMatter(text: string): { frontMatter: string; body: string } {
  const match = /^[ \t]*---[ \t]*\n((?:[^\n]*\n)*?)[ \t]*---[ \t]*(?:\n|$)/.exec(text.replace(/^\n+/, ""));
  if (!match) return { frontMatter: "", body: text.trim() };
  return { frontMatter: match[1] ?? "", body: match.input.slice(match[0].length).trim() };
}
