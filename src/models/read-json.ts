import { jsonrepair } from "jsonrepair";

const END_OF_THINKING = "</think>";

/**
 * Finds the JSON in a model's text: bare, in a fence, or among prose. `fields` are the answer's own, which tell
 * it from other objects in the prose. Throws rather than guess, since a wrong guess can read as "no findings".
 */
export function readJson(text: string, fields: string[]): unknown {
  const answer = withoutThinking(text.trim()).trim();
  if (!answer) throw new Error("the answer is empty");
  const unfenced = /^```\w*\n(.*)```$/s.exec(answer)?.[1]?.trim() ?? answer;
  const whole = parseStrictly(unfenced);
  if (Array.isArray(whole) || hasField(whole, fields)) return whole;

  const found = objectsIn(answer)
    .map(parseLeniently)
    .filter((value) => hasField(value, fields));
  if (found.length === 0) throw new Error(`it holds no JSON object with the fields ${fields.join(", ")}`);
  if (new Set(found.map((value) => JSON.stringify(value))).size > 1) {
    throw new Error("it holds several different JSON answers");
  }
  return found[0];
}

/** Some servers leave out the opening tag. A closing tag inside a line or an answer is only quoted code. */
function withoutThinking(text: string): string {
  const end = text.indexOf(END_OF_THINKING);
  const after = end < 0 ? "" : text.slice(end + END_OF_THINKING.length);
  if (text.startsWith("<think>")) return after;
  const endsThinking = end >= 0 && !/^[{[`]/.test(text) && /^\s*(\n|$)/.test(after);
  return endsThinking ? after : text;
}

function objectsIn(text: string): string[] {
  const objects: string[] = [];
  const opening = /\{\s*(?:["']|\w+\s*:)/g;
  for (let match = opening.exec(text); match; match = opening.exec(text)) {
    const end = endOfObject(text, match.index);
    // Repairing would close the brackets, and pass off half an answer as a whole one.
    if (end === null) throw new Error("its JSON stops before the closing brace");
    objects.push(text.slice(match.index, end));
    opening.lastIndex = end;
  }
  return objects;
}

function endOfObject(text: string, start: number): number | null {
  let depth = 0;
  let quote: string | null = null;
  for (let index = start; index < text.length; index++) {
    const character = text[index];
    if (quote) {
      if (character === "\\") index++;
      else if (character === quote) quote = null;
    } else if (character === '"' || character === "'") quote = character;
    else if (character === "{") depth++;
    else if (character === "}" && --depth === 0) return index + 1;
  }
  return null;
}

function hasField(value: unknown, fields: string[]): boolean {
  return typeof value === "object" && value !== null && fields.some((field) => field in value);
}

/** Undefined where the text is not JSON. */
export function parseStrictly(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function parseLeniently(text: string): unknown {
  try {
    return parseStrictly(text) ?? JSON.parse(jsonrepair(text));
  } catch {
    return undefined;
  }
}
