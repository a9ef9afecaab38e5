import { parsePersona } from "../personas/parse-persona.ts";
import { RepositoryError, type Snapshot } from "../repository/snapshot.ts";
import { parseRuleFile } from "../rules/parse-rule.ts";
import { decodeText, encodingOf } from "../text/decode.ts";
import { formatBytes } from "../text/phrases.ts";
import type { SourceFile } from "./discover.ts";
import { createLayer, depthOf, failedLayer, type Layer, problemAt } from "./layer.ts";
import { MAX_FILE_BYTES, MAX_FILES, MAX_GUIDANCE_LENGTH, MAX_TOTAL_BYTES } from "./limits.ts";
import { parseConfig } from "./parse-config.ts";

const READS_AT_ONCE = 16;
/** A config is read first, so that rules never use up its share of a limit. */
const KIND_ORDER: SourceFile["kind"][] = ["config", "persona", "rule", "stray"];

type Parse<File> = (file: File, bytes: Uint8Array) => Layer;

/** One repository's files as layers, outermost first. What passes a limit is left out and reported. */
export async function readLayers<File extends SourceFile>(
  snapshot: Snapshot,
  files: File[],
  parse: Parse<File>,
): Promise<Layer[]> {
  const { admitted, refusals } = withinCounts(files.toSorted(outermostFirst));
  const layers: Layer[] = [];
  let total = 0;
  for (let start = 0; start < admitted.length; start += READS_AT_ONCE) {
    const batch = admitted.slice(start, start + READS_AT_ONCE);
    const contents = await Promise.all(batch.map((file) => readBytes(snapshot, file)));
    for (const [index, file] of batch.entries()) {
      const content = contents[index] ?? "The file cannot be read. Replace a link with the file itself.";
      total += typeof content === "string" ? 0 : content.length;
      if (total > MAX_TOTAL_BYTES) {
        const message = `The configuration is over the limit of ${formatBytes(MAX_TOTAL_BYTES)} in all, so this file and those after it are not used. Trim the largest files.`;
        return [...layers, failedLayer(file, message), ...refusals];
      }
      layers.push(
        typeof content === "string"
          ? failedLayer(file, content)
          : withEncodingChecked(parse(file, content), content),
      );
    }
  }
  return [...layers, ...refusals];
}

export function parseOwnFile(source: SourceFile, bytes: Uint8Array): Layer {
  if (source.kind === "config") return parseConfig(source, bytes);
  const { file, folder } = source;
  const text = decodeText(bytes);
  if (source.kind === "rule") {
    const { rule, problems } = parseRuleFile({ file, folder, text });
    return createLayer(source, { rules: rule ? [rule] : [], problems });
  }
  const { persona, problems } = parsePersona(file, text);
  if (persona && persona.prompt.length > MAX_GUIDANCE_LENGTH) {
    const limit = MAX_GUIDANCE_LENGTH.toLocaleString("en-US");
    return failedLayer(source, `The prompt is over the limit of ${limit} characters. Shorten it.`);
  }
  return createLayer(source, { personas: persona ? [persona] : [], problems });
}

/** A legacy code page is read as Windows-1252. Any other shows as long runs of accents, or as mangled UTF-8. */
function withEncodingChecked(layer: Layer, bytes: Uint8Array): Layer {
  if (encodingOf(bytes) !== "windows-1252" || !/\P{ASCII}{3}|Ã[¡-¿]/u.test(decodeText(bytes))) return layer;
  const message = "The file is not UTF-8, and its letters outside ASCII may be misread. Save it as UTF-8.";
  return { ...layer, problems: [...layer.problems, problemAt(layer, "warning", [], message)] };
}

/** The bytes, or why there are none. */
async function readBytes(snapshot: Snapshot, { path }: SourceFile): Promise<Uint8Array | string | null> {
  try {
    return await snapshot.readFile(path, MAX_FILE_BYTES);
  } catch (error) {
    if (!(error instanceof RepositoryError)) throw error;
    return `${error.message} Put a small, plain file in its place.`;
  }
}

function outermostFirst(a: SourceFile, b: SourceFile): number {
  return (
    Number(b.shared) - Number(a.shared) ||
    depthOf(a.folder) - depthOf(b.folder) ||
    KIND_ORDER.indexOf(a.kind) - KIND_ORDER.indexOf(b.kind)
  );
}

function withinCounts<File extends SourceFile>(files: File[]): { admitted: File[]; refusals: Layer[] } {
  const groups = Map.groupBy(files, ({ kind }) => kind);
  const admitted = new Set<File>();
  const refusals: Layer[] = [];
  for (const kind of ["config", "rule", "persona"] as const) {
    const group = groups.get(kind) ?? [];
    for (const file of group.slice(0, MAX_FILES[kind])) admitted.add(file);
    const first = group[MAX_FILES[kind]];
    const message = `There are ${group.length} ${kind} files, over the limit of ${MAX_FILES[kind]}, so this one and those after it are not used. Merge or remove some.`;
    if (first) refusals.push(failedLayer(first, message));
  }
  for (const stray of groups.get("stray")?.slice(0, MAX_FILES.config) ?? []) {
    const message =
      "This file is not read. The names, inside a folder .tribunal/, are config.yml, rules/*.md, rules/*.yml and personas/*.md.";
    refusals.push(
      createLayer(stray, { problems: [{ level: "warning", file: stray.file, line: null, message }] }),
    );
  }
  return { admitted: files.filter((file) => admitted.has(file)), refusals };
}
