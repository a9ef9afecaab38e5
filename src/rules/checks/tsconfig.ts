import { posix } from "node:path";
import { type ParseError, parse } from "jsonc-parser";
import { z } from "zod";
import { RepositoryError, type Snapshot } from "../../repository/snapshot.ts";
import { decodeText } from "../../text/decode.ts";

const MAX_TSCONFIG_BYTES = 256 * 2 ** 10;
export const MAX_LINKED_TSCONFIGS = 20;

const tsconfigSchema = z.object({
  extends: z.union([z.string(), z.array(z.string())]).nullish(),
  references: z.array(z.object({ path: z.string() })).nullish(),
  compilerOptions: z
    .object({ baseUrl: z.string().nullish(), paths: z.record(z.string(), z.array(z.string())).nullish() })
    .nullish(),
});
type Tsconfig = z.infer<typeof tsconfigSchema>;

/** Folders are relative to the repository's root. */
export interface Aliases {
  baseUrl?: string;
  /** `folder` holds the file that declared them, and is their base where there is no `baseUrl`. */
  paths?: { folder: string; patterns: Record<string, string[]> };
}

/** Reads a tsconfig and those it extends, as data. Configs in packages are not in the repository, and add nothing. */
export async function readAliases(
  path: string,
  repository: { head: Snapshot; files: Set<string> },
  notify: (notice: string) => void,
): Promise<Aliases> {
  const seen = new Set<string>();
  const follow = async (file: string): Promise<Aliases> => {
    if (seen.has(file)) return {};
    if (seen.size >= MAX_LINKED_TSCONFIGS) {
      notify(
        `Import boundaries may miss aliases of ${path}: they follow at most ${MAX_LINKED_TSCONFIGS} linked configs.`,
      );
      return {};
    }
    seen.add(file);
    const config = await readTsconfig(file, repository.head);
    if (!config)
      notify(`Import boundaries ignore the aliases in ${file}, which is too large or not a valid tsconfig.`);
    const folder = posix.dirname(file);
    const linked = (names: string[]): string[] =>
      names.flatMap((name) => {
        const stem = posix.join(folder, name);
        return (
          [stem, `${stem}.json`, posix.join(stem, "tsconfig.json")].find((one) =>
            repository.files.has(one),
          ) ?? []
        );
      });

    const aliases: Aliases = {};
    for (const parent of linked([config?.extends ?? []].flat())) Object.assign(aliases, await follow(parent));
    const { baseUrl, paths } = config?.compilerOptions ?? {};
    if (typeof baseUrl === "string") aliases.baseUrl = posix.join(folder, baseUrl);
    if (paths) aliases.paths = { folder, patterns: paths };
    // Templates such as Vite's keep the aliases in a referenced tsconfig.app.json.
    for (const sibling of linked(config?.references?.map((reference) => reference.path) ?? [])) {
      if (!aliases.paths && posix.dirname(sibling) === folder) Object.assign(aliases, await follow(sibling));
    }
    return aliases;
  };
  return follow(path);
}

async function readTsconfig(path: string, head: Snapshot): Promise<Tsconfig | null> {
  try {
    const bytes = await head.readFile(path, MAX_TSCONFIG_BYTES);
    const errors: ParseError[] = [];
    const json: unknown = parse(decodeText(bytes ?? new Uint8Array()), errors, {
      allowTrailingComma: true,
      allowEmptyContent: true,
    });
    return errors.length > 0 ? null : (tsconfigSchema.safeParse(json ?? {}).data ?? null);
  } catch (error) {
    // The JSON parser recurses, so very deep nesting exhausts its stack.
    if (error instanceof RepositoryError || error instanceof RangeError) return null;
    throw error;
  }
}

/** Where a bare specifier may lead, in the order in which TypeScript tries. */
export function aliasTargets(specifier: string, { baseUrl, paths }: Aliases): string[] {
  const fitting = Object.entries(paths?.patterns ?? {}).flatMap(([pattern, targets]) => {
    const [prefix = "", suffix] = pattern.split("*");
    if (suffix === undefined) return specifier === prefix ? [{ rank: Infinity, targets }] : [];
    if (!specifier.startsWith(prefix) || !specifier.slice(prefix.length).endsWith(suffix)) return [];
    const rest = specifier.slice(prefix.length, specifier.length - suffix.length);
    return [{ rank: prefix.length, targets: targets.map((target) => target.replace("*", () => rest)) }];
  });
  const [best] = fitting.toSorted((a, b) => b.rank - a.rank);
  const aliased = best?.targets.map((target) => posix.join(baseUrl ?? paths?.folder ?? "", target)) ?? [];
  return baseUrl === undefined ? aliased : [...aliased, posix.join(baseUrl, specifier)];
}
