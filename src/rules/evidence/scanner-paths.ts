import { posix } from "node:path";

const ABSOLUTE = /^(\/|[a-z]:\/)/i;

/** For each path that one scanner reported, the repository's file that it means, where that can be told. */
export function resolveScannerPaths(reported: string[], files: ReadonlySet<string>): Map<string, string> {
  const paths = [...new Set(reported)].map((original) => ({
    original,
    path: posix.normalize(original.trim().replaceAll("\\", "/")).replace(/^(\.\.\/)+/, ""),
  }));
  const absolute = paths.filter(({ path }) => ABSOLUTE.test(path));
  const roots = likelyRoots(
    absolute.map(({ path }) => path),
    files,
  );
  let byName: Map<string, string[]> | undefined;
  const resolve = (path: string): string | undefined => {
    if (ABSOLUTE.test(path)) {
      const [root] = foldersOf(path)
        .filter((folder) => roots.has(folder))
        .sort((a, b) => (roots.get(b) ?? 0) - (roots.get(a) ?? 0));
      return root && path.slice(root.length);
    }
    if (files.has(path)) return path;
    // The scanner ran in a subfolder.
    byName ??= Map.groupBy(files, (file) => posix.basename(file));
    const fitting = (byName.get(posix.basename(path)) ?? []).filter((file) => file.endsWith(`/${path}`));
    return fitting.length === 1 ? fitting[0] : undefined;
  };
  return new Map(
    paths.flatMap(({ original, path }) => {
      const file = resolve(path);
      return file ? [[original, file]] : [];
    }),
  );
}

/** Where the checkout may have been, with how many of the paths each place explains. */
function likelyRoots(paths: string[], files: ReadonlySet<string>): Map<string, number> {
  const roots = new Map<string, number>();
  for (const path of paths) {
    for (const folder of foldersOf(path)) {
      if (files.has(path.slice(folder.length))) roots.set(folder, (roots.get(folder) ?? 0) + 1);
    }
  }
  return roots;
}

/** Outermost first, each with its final slash. */
function foldersOf(path: string): string[] {
  return [...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index + 1));
}
