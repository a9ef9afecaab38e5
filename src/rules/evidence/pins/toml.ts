import { type Pin, pin } from "./pin.ts";

interface TableEntry {
  /** Undefined where the table began before the first line. */
  table: string | undefined;
  name: string;
  specifier: string;
  index: number;
}

/** Cargo.lock, poetry.lock and uv.lock all write a package's name, version and source on consecutive lines. */
export function lockPins(lines: string[], isPublished: (sourceLine: string) => boolean): Pin[] {
  return lines.flatMap((line, index) => {
    const [, version] = /^version = "([^"]+)"/.exec(line) ?? [];
    if (!version || !isPublished(lines[index + 1] ?? "")) return [];
    return pin(/^name = "([^"]+)"/.exec(lines[index - 1] ?? "")?.[1], version, index);
  });
}

/** To Cargo, only `=1.2.3` is exact. */
export function cargoManifestPins(lines: string[]): Pin[] {
  return tableEntries(lines).flatMap(({ table, name, specifier, index }) => {
    const [, version] = /^= ?(\d+\.\d+\.\d+[\w.+-]*)$/.exec(specifier) ?? [];
    return pin(name === "version" ? /dependencies\.([\w-]+)$/.exec(table ?? "")?.[1] : name, version, index);
  });
}

/** Entries of the forms `name = "1.0"` and `name = { version = "1.0" }`. */
export function tableEntries(lines: string[]): TableEntry[] {
  let table: string | undefined;
  return lines.flatMap((line, index) => {
    table = /^\s*\[+([^[\]]+)\]/.exec(line)?.[1]?.trim() ?? table;
    const [, key, value = ""] = /^\s*"?([\w.-]+)"?\s*=\s*(\S.*)/.exec(line) ?? [];
    const field = (name: string): string | undefined =>
      new RegExp(`\\b${name}\\s*=\\s*["']([^"']+)`).exec(value)?.[1];
    const specifier = value.startsWith("{") ? field("version") : /^["']([^"']+)/.exec(value)?.[1];
    return key && specifier ? [{ table, name: field("package") ?? key, specifier, index }] : [];
  });
}
