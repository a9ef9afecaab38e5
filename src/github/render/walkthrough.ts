import type { SectionDisplay } from "../../config/repository-config.ts";
import type { Result } from "../../review/result.ts";
import { sanitizeLine, tableCell } from "../../text/markdown.ts";
import { codeBlock, visibleText } from "../../text/markdown-code.ts";
import { counted, paragraphs } from "../../text/phrases.ts";
import { pathSpan } from "./finding-text.ts";
import { titled } from "./layout.ts";

export const MAX_WALKTHROUGH_FILES = 100;
export const MAX_DIAGRAM_LENGTH = 8_000;

/** The statements that only draw. Others can add links, images or configuration. */
const DRAWING_KEYWORD =
  /^(?:participant|actor|create|destroy|activate|deactivate|autonumber|note|loop|alt|else|opt|par|and|critical|option|break|rect|box|end|title)\b/i;
const MESSAGE = /^(?!(?:links?|properties|details)\s)[^:]+?(?:->|-x|-\))[^:]+:/i;

export function renderWalkthrough(files: Result["walkthrough"], display: SectionDisplay): string {
  if (files.length === 0) return "";
  const rows = files
    .slice(0, MAX_WALKTHROUGH_FILES)
    .map(({ path, summary }) => `| ${tableCell(pathSpan(path))} | ${tableCell(sanitizeLine(summary))} |`);
  const rest = files.length - rows.length;
  const table = ["| File | Change |", "|---|---|", ...rows].join("\n");
  return titled("Walkthrough", paragraphs(table, rest > 0 && `And ${counted(rest, "more file")}.`), display);
}

/** A model's Mermaid sequence diagram, fenced or not. Anything else gives nothing. */
export function renderDiagram(diagram: string | null, display: SectionDisplay): string {
  if (diagram === null || diagram.length > MAX_DIAGRAM_LENGTH) return "";
  const lines = visibleText(diagram)
    .split("\n")
    .map((line) => line.trim());
  const start = lines.indexOf("sequenceDiagram");
  const statements = lines
    .slice(start + 1)
    .filter((line) => DRAWING_KEYWORD.test(line) || MESSAGE.test(line))
    .map((line) => `  ${plainStatement(line)}`);
  if (start < 0 || statements.length === 0) return "";
  return titled("Diagram", codeBlock(["sequenceDiagram", ...statements].join("\n"), "mermaid"), display);
}

function plainStatement(line: string): string {
  return line
    .replace(/@\{.*|%%.*|\$\$/g, "")
    .replace(/https?:\/\//gi, "")
    .replace(/<(?!<?-)/g, "‹")
    .replaceAll(";", ",");
}
