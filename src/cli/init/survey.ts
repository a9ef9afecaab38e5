import { posix } from "node:path";
import type { ContextFileEntry } from "../../config/config-file.ts";
import { depthOf, parentOf, relativeTo } from "../../config/layer.ts";

/** What a repository's file names tell about it. */
export interface Survey {
  /** Most used first. */
  languages: string[];
  workspaces: string[];
  linters: string[];
  /** Each matches at least one file. */
  ignore: string[];
  contextFiles: ContextFileEntry[];
  sensitiveFolders: { folder: string; concern: Concern }[];
}

export type Concern = "authentication" | "payment";

const MAX_CONTEXT_FILES = 8;
const MAX_IGNORED_FOLDERS = 40;
const MAX_SENSITIVE_FOLDERS = 12;
const MIN_LANGUAGE_SHARE = 0.05;

const LANGUAGES = {
  TypeScript: /\.[cm]?tsx?$/,
  JavaScript: /\.[cm]?jsx?$/,
  Python: /\.py$/,
  Go: /\.go$/,
  Java: /\.java$/,
  Kotlin: /\.kt$/,
  Ruby: /\.rb$/,
  Rust: /\.rs$/,
  "C#": /\.cs$/,
  "C and C++": /\.(c|cc|cpp|h|hpp)$/,
  PHP: /\.php$/,
  Swift: /\.swift$/,
  Scala: /\.scala$/,
  Elixir: /\.exs?$/,
  Dart: /\.dart$/,
  Terraform: /\.tf$/,
};

const LINTERS = {
  ESLint: /^(\.eslintrc(\.\w+)?|eslint\.config\.\w+)$/,
  Biome: /^biome\.jsonc?$/,
  Prettier: /^(\.prettierrc(\.\w+)?|prettier\.config\.\w+)$/,
  Stylelint: /^(\.stylelintrc(\.\w+)?|stylelint\.config\.\w+)$/,
  Ruff: /^\.?ruff\.toml$/,
  Flake8: /^\.flake8$/,
  Pylint: /^\.?pylintrc$/,
  "golangci-lint": /^\.golangci\.\w+$/,
  RuboCop: /^\.rubocop\.yml$/,
  rustfmt: /^\.?rustfmt\.toml$/,
  Clippy: /^\.?clippy\.toml$/,
  Checkstyle: /^checkstyle\.xml$/,
  "clang-format": /^\.clang-format$/,
};

const MANIFEST =
  /^(package\.json|pyproject\.toml|go\.mod|Cargo\.toml|pom\.xml|build\.gradle(\.kts)?|.+\.csproj)$/;
const GENERATED_FOLDER =
  /^(dist|vendor|third[_-]party|node_modules|generated|__generated__|__snapshots__|\.next|\.yarn)$/i;
const GENERATED_ENDINGS = [
  ".min.js",
  ".min.css",
  ".pb.go",
  "_pb2.py",
  ".g.dart",
  ".Designer.cs",
  ".generated.ts",
  ".gen.ts",
  ".gen.go",
];
const NOT_THE_PRODUCT = /(^|\/)(tests?|__tests__|e2e|fixtures?|testdata|examples?|\.[^/]+)\//i;

/** Most useful first. Paths are relative to their workspace. */
const CONTEXT: [RegExp, string][] = [
  [
    /^architecture\.md$|(^|\/)docs?\/(design|architecture|architecture\/(readme|index|overview))\.md$/i,
    "The architecture",
  ],
  [/(^|\/)(schema\.(prisma|sql|rb)|structure\.sql)$/i, "The database schema"],
  [/(^|[/.])(openapi|swagger|asyncapi)\.(ya?ml|json)$/i, "The API specification"],
  [/(^|\/)schema\.(graphqls?|gql)$/i, "The GraphQL schema"],
  [/^(docs\/)?(contributing|conventions|style[-_]?guide)\.md$/i, "The team's conventions"],
];

const CONCERNS: [Concern, RegExp][] = [
  ["authentication", /(^|[._-])(auth[nz]?|authentication|authori[sz]ation|oauth2?|sso|login)($|[._-])/i],
  ["payment", /(^|[._-])(payments?|billing|checkout|payouts?)($|[._-])/i],
];

export function surveyRepository(paths: string[]): Survey {
  const generated = outermostFolders(paths, (name) => GENERATED_FOLDER.test(name));
  const written = paths.filter(
    (path) =>
      !path
        .split("/")
        .slice(0, -1)
        .some((name) => GENERATED_FOLDER.test(name)),
  );
  const product = written.filter((path) => !NOT_THE_PRODUCT.test(path));
  const names = [...new Set(product.map((path) => posix.basename(path)))];
  const manifests = product.filter((path) => MANIFEST.test(posix.basename(path)));
  const workspaces = [...new Set(manifests.map(parentOf))].filter(Boolean);
  return {
    languages: languagesOf(written),
    workspaces,
    linters: Object.entries(LINTERS).flatMap(([linter, file]) =>
      names.some((name) => file.test(name)) ? [linter] : [],
    ),
    ignore: [
      ...generated.slice(0, MAX_IGNORED_FOLDERS).map(folderGlob),
      ...GENERATED_ENDINGS.filter((ending) => written.some((path) => path.endsWith(ending))).map(
        (ending) => `*${ending}`,
      ),
    ],
    contextFiles: contextFilesOf(product, workspaces),
    sensitiveFolders: sensitiveFoldersOf(product),
  };
}

function languagesOf(paths: string[]): string[] {
  const counts = Object.entries(LANGUAGES).map(([name, ending]) => ({
    name,
    files: paths.filter((path) => ending.test(path)).length,
  }));
  const total = counts.reduce((sum, { files }) => sum + files, 0);
  return counts
    .filter(({ files }) => files > total * MIN_LANGUAGE_SHARE)
    .sort((a, b) => b.files - a.files)
    .map(({ name }) => name);
}

function contextFilesOf(paths: string[], workspaces: string[]): ContextFileEntry[] {
  const roots = new Set(workspaces);
  const workspaceOf = (path: string): string =>
    path === "" || roots.has(path) ? path : workspaceOf(parentOf(path));
  return CONTEXT.flatMap(([pattern, description]) =>
    paths
      .filter((path) => pattern.test(relativeTo(workspaceOf(path), path)))
      .sort((a, b) => depthOf(a) - depthOf(b))
      .map((path) => {
        const workspace = workspaceOf(path);
        return { path, description, ...(workspace && { scope: [folderGlob(workspace)] }) };
      }),
  ).slice(0, MAX_CONTEXT_FILES);
}

function sensitiveFoldersOf(paths: string[]): Survey["sensitiveFolders"] {
  const code = paths.filter((path) => Object.values(LANGUAGES).some((ending) => ending.test(path)));
  return CONCERNS.flatMap(([concern, pattern]) =>
    outermostFolders(code, (name) => pattern.test(name)).map((folder) => ({ folder, concern })),
  )
    .sort((a, b) => depthOf(a.folder) - depthOf(b.folder))
    .slice(0, MAX_SENSITIVE_FOLDERS);
}

function outermostFolders(paths: string[], isWanted: (name: string) => boolean): string[] {
  const folders = paths.flatMap((path) => {
    const names = path.split("/").slice(0, -1);
    const index = names.findIndex(isWanted);
    return index === -1 ? [] : [names.slice(0, index + 1).join("/")];
  });
  return [...new Set(folders)];
}

function folderGlob(folder: string): string {
  return `/${folder.replace(/[\\*?[\](){}]/g, "\\$&")}/`;
}
