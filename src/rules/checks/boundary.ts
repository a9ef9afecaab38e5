import { posix } from "node:path";
import type { Snapshot } from "../../repository/snapshot.ts";
import type { Rule } from "../rule.ts";
import { matchesInFolder } from "../scope.ts";
import { type Aliases, aliasTargets, readAliases } from "./tsconfig.ts";

const EXTENSIONS = [".ts", ".tsx", ".d.ts", ".js", ".jsx", ".mts", ".cts", ".mjs", ".cjs", ".json"];

/** A file of the repository, a guess at one that cannot be looked up, or a package. */
export type ImportTarget = { kind: "file" | "guess" | "package"; name: string };

export type ImportResolver = (importer: string, specifier: string) => Promise<ImportTarget>;

/** Lists the repository and reads each tsconfig at most once, and only when an import needs it. */
export function createImportResolver(
  head: Snapshot | null,
  notify: (notice: string) => void,
): ImportResolver {
  let listing: Promise<Set<string>> | undefined;
  const aliasesByConfig = new Map<string, Promise<Aliases>>();
  const aliasesFor = async (importer: string, files: Set<string>): Promise<Aliases> => {
    const config = nearestConfig(importer, files);
    if (!head || !config) return {};
    const aliases = aliasesByConfig.get(config) ?? readAliases(config, { head, files }, notify);
    aliasesByConfig.set(config, aliases);
    return aliases;
  };

  return async (importer, specifier) => {
    listing ??= Promise.resolve(head?.listFiles()).then((paths) => new Set(paths));
    const files = await listing;
    const isRelative = /^\.\.?(\/|$)/.test(specifier);
    const aliases = isRelative ? {} : await aliasesFor(importer, files);
    const stems = isRelative
      ? [posix.join(posix.dirname(importer), specifier)]
      : aliasTargets(specifier, aliases);
    const file = stems.flatMap(filesFor).find((candidate) => files.has(candidate));
    if (file) return { kind: "file", name: file };
    // Generated modules are not in the repository, but an alias with a prefix still says where they live.
    const isAliased = Object.keys(aliases.paths?.patterns ?? {}).some(
      (pattern) =>
        pattern === specifier || (/.\*$/.test(pattern) && specifier.startsWith(pattern.slice(0, -1))),
    );
    const [stem] = stems;
    return stem && (isRelative || isAliased)
      ? { kind: "guess", name: stem }
      : { kind: "package", name: specifier };
  };
}

export function isForbidden(rule: Rule, forbidden: string[], { kind, name }: ImportTarget): boolean {
  if (kind === "package") return isForbiddenPackage(forbidden, name);
  if (name.startsWith("../")) return false;
  const matches = (path: string): boolean => matchesInFolder(rule, forbidden, path);
  if (kind === "file") return matches(name);
  // `db/types` may be a file or a folder. It crosses the boundary if either does, unless an exception names either.
  const stem = name.replace(/\.[cm]?[jt]sx?$|\/$/, "");
  const readings = [name, `${stem}.ts`, `${stem}/index.ts`];
  const exceptions = forbidden.flatMap((entry) => (entry.startsWith("!") ? entry.slice(1) : []));
  const isExcepted = (path: string): boolean =>
    exceptions.length > 0 && matchesInFolder(rule, exceptions, path);
  return readings.some(matches) && !readings.some(isExcepted);
}

function isForbiddenPackage(forbidden: string[], specifier: string): boolean {
  const bare = (name: string): string => name.replace(/^node:/, "");
  const names = (entry: string): boolean => {
    const name = bare(entry.replace(/^!/, "")).replace(/\/\*+$/, "");
    return /^[^*]+\*$/.test(name)
      ? bare(specifier).startsWith(name.slice(0, -1))
      : `${bare(specifier)}/`.startsWith(`${name}/`);
  };
  return forbidden.findLast(names)?.startsWith("!") === false;
}

function nearestConfig(importer: string, files: Set<string>): string | undefined {
  const folders = importer.split("/").map((_, index, parts) => parts.slice(0, -1 - index).join("/"));
  return folders
    .flatMap((folder) => [posix.join(folder, "tsconfig.json"), posix.join(folder, "jsconfig.json")])
    .find((path) => files.has(path));
}

// TypeScript sources import each other by the names that they will have once compiled.
function filesFor(stem: string): string[] {
  const bare = stem.replace(/\.[cm]?jsx?$/, "");
  return [
    stem,
    ...EXTENSIONS.map((extension) => bare + extension),
    ...EXTENSIONS.map((extension) => posix.join(stem, `index${extension}`)),
  ];
}
