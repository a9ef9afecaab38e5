const TEST =
  /(^|\/)(tests?|specs?|__tests__|e2e|fixtures?|testdata)\/|[._-](test|spec)s?\.\w+$|(^|\/)test_|Tests?\.\w+$/;
const PROSE = /\.(mdx?|rst|adoc|txt)$/i;

// Names only. A marker in the content, such as "generated, do not edit", is the author's to forge.
const SKIPPED_BY_NAME: [reason: string, pattern: RegExp][] = [
  [
    "lock file",
    /(\.lockb?|\.lockfile|\.lock\.(json|ya?ml|hcl)|(^|[/.])(packages?|pnpm|conda|devcontainer)-lock\.(json|ya?ml)|(^|\/)(npm-shrinkwrap\.json|go(\.work)?\.sum|package\.resolved))$/i,
  ],
  ["vendored", /(^|\/)(node_modules|bower_components|vendor|third[_-]party|\.yarn|Pods)\//],
  ["minified", /[.-]min\.(m?js|css)$|\.(m?js|css|ts)\.map$|\.bundle\.js$/i],
  [
    "generated",
    /(^|\/)(dist|__generated__|__snapshots__)\/|[._](generated|gen)\.\w+$|\.pb\.(go|cc|h|swift)$|_pb2(_grpc)?\.pyi?$|\.(g|freezed)\.dart$|\.designer\.cs$|\.snap$/i,
  ],
  [
    "binary file",
    /\.(png|jpe?g|gif|webp|avif|ico|bmp|tiff?|pdf|zip|t?gz|bz2|xz|7z|jar|woff2?|ttf|otf|eot|mp[34]|mov|webm|wav|ogg|wasm|exe|dll|so|dylib|class|pyc|parquet|sqlite|xlsx?|docx?)$/i,
  ],
  ["image", /\.svg$/i],
  ["data file", /\.(csv|tsv|jsonl|ndjson|geojson|har|log)$/i],
];

export const isTest = (path: string): boolean => TEST.test(path);
export const isProse = (path: string): boolean => PROSE.test(path);

/** Why a file of this name is not source that the team wrote, or null if it may be. */
export function skipReasonByName(path: string): string | null {
  return SKIPPED_BY_NAME.find(([, pattern]) => pattern.test(path))?.[0] ?? null;
}
