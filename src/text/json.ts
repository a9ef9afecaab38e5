import {
  findNodeAtLocation,
  getNodeValue,
  type ParseError,
  parseTree,
  printParseErrorCode,
} from "jsonc-parser";
import type { YamlFile } from "./yaml.ts";

/** Reads JSON as editors allow it, with comments and trailing commas. */
export function readJson(file: string, text: string): YamlFile {
  const lineAt = (offset: number): number => text.slice(0, offset).split("\n").length;
  const broken = (line: number | null, message: string): YamlFile => ({
    value: null,
    lineOf: () => null,
    problems: [{ level: "error", file, line, message }],
  });
  try {
    const errors: ParseError[] = [];
    const tree = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
    const [first] = errors;
    if (first) {
      const cause = printParseErrorCode(first.error)
        .replace(/\B[A-Z]/g, " $&")
        .toLowerCase();
      return broken(lineAt(first.offset), `This is not valid JSON: ${cause}. Correct that line.`);
    }
    const lineOf = (path: PropertyKey[]): number | null => {
      if (!tree || path.length === 0) return null;
      const node = findNodeAtLocation(tree, path as (string | number)[]);
      return node ? lineAt(node.offset) : lineOf(path.slice(0, -1));
    };
    return { value: tree ? getNodeValue(tree) : null, lineOf, problems: [] };
  } catch (error) {
    if (error instanceof RangeError) return broken(null, "This JSON is nested too deeply. Flatten it.");
    throw error;
  }
}
