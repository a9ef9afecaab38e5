import type { FileDiff } from "../../diff/file-diff.ts";

const LARGE_DATA_CHARACTERS = 100_000;

// Names only. A marker in the content, such as "generated, do not edit", is the author's to forge.
const SKIPPED_BY_NAME: [reason: string, pattern: RegExp][] = [
  [
    "lock file",
    /(\.lockb?|\.lockfile|[.-]lock\.(json|ya?ml|hcl)|(^|\/)(npm-shrinkwrap\.json|go(\.work)?\.sum|package\.resolved))$/i,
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

const DATA_FORMAT = /\.(json|xml|txt|dat|data|dump|po)$/i;

/** Why a file is of no use to a reviewer. Whatever is not named here is read, in any language. */
export function skipReason(file: FileDiff): string | null {
  return (
    skipReasonByName(file.path) ?? (DATA_FORMAT.test(file.path) && isLarge(file) ? "large data file" : null)
  );
}

export function skipReasonByName(path: string): string | null {
  return SKIPPED_BY_NAME.find(([, pattern]) => pattern.test(path))?.[0] ?? null;
}

function isLarge({ hunks, absence }: FileDiff): boolean {
  const characters = hunks.flatMap(({ lines }) => lines).reduce((sum, { text }) => sum + text.length + 1, 0);
  return characters > LARGE_DATA_CHARACTERS || absence?.oversized === true;
}
