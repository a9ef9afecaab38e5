import type { RuleLanguage } from "../rule.ts";

/** Changed lines, with the unchanged lines around them. */
export interface LineEdit {
  above: string[];
  removed: string[];
  added: string[];
  below: string[];
}

const CONTINUES_PREVIOUS = /^\s*(\??\.[^.]|[)\]]|&&|\|\||[?:+] )/;
const CONTINUES_ON_NEXT = /([,([.=+\\]|&&|\|\|)\s*$/;
const OPENS_BODY = /(\)|=>|->|\|)\s*\{\s*$/;
const STRING_OR_COMMENT = /"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|`[^`]*`|(?:^|\s)(?:\/\/|# ).*/gm;
const CLOSERS: Record<string, string> = { "(": ")", "[": "]", "{": "}" };

/**
 * The statements that an edit touches, before and after, completed so that they parse alone.
 * Parsing these costs a hundredth of parsing both versions of the file.
 */
export function fragmentsOf(edit: LineEdit, language: RuleLanguage): { before: string; after: string } {
  const lead = edit.above.slice(statementStart(edit));
  const fragment = (changed: string[]): string =>
    complete(dedent(throughStatementEnd([...lead, ...changed], edit.below)), language);
  return { before: fragment(edit.removed), after: fragment(edit.added) };
}

function statementStart({ above, added, removed }: LineEdit): number {
  let start = above.length;
  let line = added[0] ?? removed[0] ?? "";
  while (start > 0) {
    const previous = above[start - 1] ?? "";
    const isListItem = /,\s*$/.test(line) && closersFor(line) === "";
    if (!CONTINUES_PREVIOUS.test(line) && !CONTINUES_ON_NEXT.test(previous) && !isListItem) break;
    line = previous;
    start -= 1;
  }
  return start;
}

function throughStatementEnd(start: string[], below: string[]): string[] {
  const lines = [...start];
  for (const next of below) {
    const last = lines.at(-1) ?? "";
    const open = closersFor(lines.join("\n"));
    const goesOn = CONTINUES_ON_NEXT.test(last) || CONTINUES_PREVIOUS.test(next);
    if (OPENS_BODY.test(last) || (open === "}" && /\{\s*$/.test(last)) || (open === "" && !goesOn)) break;
    lines.push(next);
  }
  return lines;
}

function closersFor(code: string): string {
  const open: string[] = [];
  for (const [bracket] of code.replace(STRING_OR_COMMENT, "").matchAll(/[()[\]{}]/g)) {
    const closer = CLOSERS[bracket];
    if (closer) open.push(closer);
    else if (open.at(-1) === bracket) open.pop();
  }
  return open.reverse().join("");
}

function dedent(lines: string[]): string {
  const indent = Math.min(...lines.filter((line) => line.trim()).map((line) => line.search(/\S/)));
  return lines
    .map((line) => line.slice(indent))
    .join("\n")
    .trim();
}

function complete(fragment: string, language: RuleLanguage): string {
  const code = fragment.replace(/^\}?\s*(else\s+|els?)(?=if\b)/, "");
  const closed = code + closersFor(code);
  if (language === "python" && closed.endsWith(":")) {
    return `${closed}\n${/^ */.exec(closed.split("\n").at(-1) ?? "")?.[0]}    ...`;
  }
  if (language === "ruby" && /^(if|unless|while|until|def)\b|\bdo( \|.*\|)?$/.test(closed)) {
    return /\bend$/.test(closed) ? closed : `${closed}\nend`;
  }
  return /^(pub |async )*(func|fn) /.test(closed) ? closed : inFunction(closed, language);
}

/** Go and Rust read a statement differently, or not at all, outside a function. */
function inFunction(code: string, language: RuleLanguage): string {
  if (language !== "go" && language !== "rust") return code;
  return `${language === "go" ? "func" : "fn"} example() {\n${code.replace(/^/gm, "  ")}\n}`;
}
