import { checkPath, checkScope, fileTooLarge, isWithin } from "../../src/repository/paths.ts";
import type { Snapshot } from "../../src/repository/snapshot.ts";

/** A snapshot of the given files, with no history. It refuses what a real one refuses. */
export function memorySnapshot(files: Record<string, string | Uint8Array>): Snapshot {
  const contents = new Map(Object.entries(files).map(([path, content]) => [path, Buffer.from(content)]));
  const paths = [...contents.keys()].sort();
  return {
    listFiles: async () => [...paths],
    async readFile(path, maxBytes) {
      const bytes = contents.get(path) ?? contents.get(checkPath(path)) ?? null;
      if (bytes && bytes.length > maxBytes) throw fileTooLarge(path, maxBytes);
      return bytes;
    },
    async search(texts, { path, wholeWord, maxMatches }) {
      const scope = checkScope(path);
      const wanted = texts.filter(Boolean).map((text) => text.replace(/[^\w\s]/g, "\\$&"));
      if (wanted.length === 0) return [];
      const pattern = new RegExp(wholeWord ? `(?<!\\w)(${wanted.join("|")})(?!\\w)` : wanted.join("|"));
      return paths
        .filter((file) => isWithin(file, scope) && !contents.get(file)!.includes(0))
        .flatMap((file) =>
          String(contents.get(file))
            .split(/\r?\n/)
            .flatMap((text, index) => (pattern.test(text) ? [{ path: file, line: index + 1, text }] : [])),
        )
        .slice(0, maxMatches);
    },
    log: async () => [],
    blame: async () => [],
  };
}
