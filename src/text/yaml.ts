import { type Document, isMap, isNode, isScalar, LineCounter, type Node, parseDocument, visit } from "yaml";
import { messageOf } from "../errors.ts";
import type { Problem } from "./problem.ts";

const MAX_ALIASES = 100;

export interface YamlFile {
  /** Null for an empty or broken file. */
  value: unknown;
  /** The line of the value at `path`, or of its nearest parent. */
  lineOf(path: PropertyKey[]): number | null;
  problems: Problem[];
}

/** Reads YAML as inert data. `firstLine` is where `text` starts in its file. */
export function readYaml(file: string, text: string, firstLine = 1): YamlFile {
  const lineCounter = new LineCounter();
  const lineAt = (offset: number): number => lineCounter.linePos(offset).line + firstLine - 1;
  const broken = (line: number | null, message: string): YamlFile => ({
    value: null,
    lineOf: () => null,
    problems: [{ level: "error", file, line, message }],
  });

  try {
    const document = parseDocument(text, {
      lineCounter,
      prettyErrors: false,
      merge: true,
      uniqueKeys: false,
      logLevel: "error",
    });
    const [error] = document.errors;
    if (error) {
      const remedy =
        error.code === "BAD_DQ_ESCAPE" ? "Put text with a backslash in single quotes." : "Correct that line.";
      return broken(lineAt(error.pos[0]), `This is not valid YAML: ${error.message}. ${remedy}`);
    }
    const slip = firstSlip(document);
    if (slip) return broken(lineAt(slip.offset), slip.message);
    return {
      value: document.toJS({ maxAliasCount: MAX_ALIASES }),
      lineOf: (path) => {
        const offset = offsetOf(document, path);
        return offset === null ? null : lineAt(offset);
      },
      problems: [],
    };
  } catch (error) {
    const cause = messageOf(error);
    if (cause.includes("Excessive alias"))
      return broken(null, "Its YAML aliases expand too far. Write the values out.");
    return broken(null, `This is not valid YAML: ${cause}.`);
  }
}

// The parser's own checks compare every key with every other, and give no line for an alias.
function firstSlip(document: Document): { offset: number; message: string } | undefined {
  const slips: { offset: number; message: string }[] = [];
  const anchors = new Set<string | undefined>();
  const note = ({ range }: Node, message: string): void =>
    void slips.push({ offset: range?.[0] ?? 0, message });
  visit(document, {
    Alias(_key, alias) {
      if (!anchors.has(alias.source))
        note(alias, "YAML reads a leading * as an alias. Put quotes around a value that starts with *.");
    },
    Value(_key, node) {
      anchors.add(node.anchor);
      const seen = new Set<unknown>();
      for (const { key } of isMap(node) ? node.items : []) {
        if (!isScalar(key)) continue;
        if (seen.has(key.value)) note(key, "This key is given twice. Keep one of them.");
        seen.add(key.value);
      }
    },
  });
  return slips[0];
}

function offsetOf(document: Document, path: PropertyKey[]): number | null {
  if (path.length === 0) return null;
  const parentPath = path.slice(0, -1);
  const parent = document.getIn(parentPath, true);
  const node = isMap(parent)
    ? parent.items.find(({ key }) => isScalar(key) && String(key.value) === String(path.at(-1)))?.key
    : document.getIn(path, true);
  return isNode(node) && node.range ? node.range[0] : offsetOf(document, parentPath);
}
