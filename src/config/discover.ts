import type { Place } from "./layer.ts";

/** A file that takes part in the cascade. A `stray` sits where one would, under a name that is not read. */
export interface SourceFile extends Place {
  path: string;
  kind: "config" | "rule" | "persona" | "stray";
}

const OWN_FILE = /^(?:(.*?)\/)?\.tribunal\/(.+)$/i;
const MISPLACED_CONFIG = /(^|\/)\.tribunal\.(ya?ml|jsonc?|toml)$/i;
const BARE_CENTRAL_FILE = /^(?:(.*)\/)?(config\.ya?ml)$|^(?:(.*)\/)?((?:rules|personas)\/[^/]+)$/i;

export function isVendored(path: string): boolean {
  return /(^|\/)node_modules\//.test(path);
}

export function repositoryFiles(paths: string[]): SourceFile[] {
  return paths.flatMap((path) => {
    const [, folder = "", name] = OWN_FILE.exec(path) ?? [];
    const kind = name === undefined ? MISPLACED_CONFIG.test(path) && "stray" : kindOf(name);
    return kind && !isVendored(path)
      ? [{ origin: "repository", file: path, path, folder, shared: false, kind }]
      : [];
  });
}

/** The global files of the central repository, and those in the folder named after `repositoryName`. */
export function centralFiles(paths: string[], repositoryName: string): SourceFile[] {
  const ownFolder = repositoryName.toLowerCase().split("/").at(-1);
  return paths.flatMap((path) => {
    const match = OWN_FILE.exec(path) ?? BARE_CENTRAL_FILE.exec(path);
    const [repository, ...folders] = (match?.[1] ?? match?.[3] ?? "").split("/");
    const shared = repository === "";
    if (!match || !(shared || repository?.toLowerCase() === ownFolder)) return [];
    const kind = kindOf(match[2] ?? match[4] ?? "");
    const folder = folders.join("/");
    return kind ? [{ origin: "central", file: `central:${path}`, path, folder, shared, kind }] : [];
  });
}

function kindOf(name: string): SourceFile["kind"] | null {
  if (/(^|\/)readme\.md$/i.test(name)) return null;
  if (/^config\.ya?ml$/i.test(name)) return "config";
  if (/^rules\/.+\.(md|ya?ml)$/i.test(name)) return "rule";
  if (/^personas\/.+\.md$/i.test(name)) return "persona";
  return /\.(md|ya?ml|jsonc?|toml|txt)$/i.test(name) ? "stray" : null;
}
