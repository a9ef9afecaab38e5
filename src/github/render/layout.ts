import type { SectionDisplay } from "../../config/repository-config.ts";
import { cutMarkdown } from "../../text/markdown-cut.ts";
import { paragraphs } from "../../text/phrases.ts";

/** A part of a post that can be told at several lengths, from `render(0)`, the shortest, to `render(detail)`. */
export interface Section {
  detail: number;
  render(detail: number): string;
}

/** `title` is read as HTML, so it must not come from outside. */
export function titled(title: string, body: string, display: SectionDisplay): string {
  if (display === "hidden" || body === "") return "";
  if (display === "shown") return paragraphs(`#### ${title}`, body);
  return paragraphs(
    `<details${display === "open" ? " open" : ""}>\n<summary>${title}</summary>`,
    body,
    "</details>",
  );
}

/** The first `count` entries, then how many of `total` are left. */
export function bullets(entries: string[], count: number, total = entries.length): string {
  const shown = entries.slice(0, count);
  const rest = total - shown.length;
  if (rest > 0) shown.push(`${rest.toLocaleString("en-US")} ${count > 0 ? "more " : ""}not listed`);
  return shown.map((entry) => `- ${entry}`).join("\n");
}

export function listSection(
  title: string,
  entries: string[],
  display: SectionDisplay,
  total = entries.length,
): Section {
  return {
    detail: entries.length,
    render: (count) => titled(title, bullets(entries, count, total), display),
  };
}

/** A section that is there whole or not at all. */
export function wholeSection(text: string): Section {
  return { detail: 1, render: (detail) => (detail ? text : "") };
}

/** Joins sections within `limit` characters, taking detail from each of `expendable` in turn until they fit. */
export function fitSections(sections: (Section | string)[], expendable: Section[], limit: number): string {
  const texts = sections.map((section) =>
    typeof section === "string" ? section : section.render(section.detail),
  );
  for (const section of expendable) {
    const excess = paragraphs(...texts).length - limit;
    if (excess <= 0) break;
    const index = sections.indexOf(section);
    texts[index] = fullestWithin(section, (texts[index]?.length ?? 0) - excess);
  }
  return cutMarkdown(paragraphs(...texts), limit);
}

function fullestWithin(section: Section, limit: number): string {
  let low = 0;
  let high = section.detail;
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (section.render(middle).length <= limit) low = middle;
    else high = middle - 1;
  }
  return section.render(low);
}
