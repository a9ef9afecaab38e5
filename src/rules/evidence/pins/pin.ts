/** As OSV spells them. */
export type Ecosystem = "npm" | "PyPI" | "Go" | "crates.io";

export interface Dependency {
  ecosystem: Ecosystem;
  name: string;
  version: string;
}

/** An exact version, and the index of the line that states it. */
export interface Pin {
  name: string;
  version: string;
  index: number;
}

/**
 * Reads a whole file or any run of its lines. That is why these are not the formats' real parsers: a hunk is
 * no valid JSON, YAML or TOML, and a finding needs its line.
 */
export type PinReader = (lines: string[]) => Pin[];

/** No pin unless both parts are there. */
export function pin(name: string | undefined, version: string | undefined, index: number): Pin[] {
  return name && version ? [{ name, version, index }] : [];
}

/** PyPI treats letter case and runs of `-`, `_` and `.` as the same. */
export function canonicalName(ecosystem: string, name: string): string {
  return ecosystem === "PyPI" ? name.toLowerCase().replace(/[-_.]+/g, "-") : name;
}
