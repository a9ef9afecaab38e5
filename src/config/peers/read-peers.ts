import { posix } from "node:path";
import type { Snapshot } from "../../repository/snapshot.ts";
import { defineRule } from "../../rules/parse-rule.ts";
import { decodeText } from "../../text/decode.ts";
import { splitFrontMatter } from "../../text/front-matter.ts";
import { readJson } from "../../text/json.ts";
import type { Problem } from "../../text/problem.ts";
import { readYaml, type YamlFile } from "../../text/yaml.ts";
import { configFileSchema } from "../config-file.ts";
import { isVendored, type SourceFile } from "../discover.ts";
import { isMapping } from "../keys.ts";
import { createLayer, type Layer } from "../layer.ts";
import { MAX_PROBLEMS_PER_FILE } from "../limits.ts";
import { asWritten } from "../parse-config.ts";
import { type KeyPath, label, quoted, readFields } from "../read-fields.ts";
import { readLayers } from "../read-layers.ts";
import { GREPTILE } from "./greptile.ts";
import { KODUS } from "./kodus.ts";
import { OWLSIGHT } from "./owlsight.ts";
import type { PeerFile, PeerFormat } from "./peer-format.ts";
import { SIGILIX } from "./sigilix.ts";

const FORMATS = [...GREPTILE, ...SIGILIX, ...OWLSIGHT, ...KODUS];
/** Spares the other paths of a large repository the formats' own patterns. */
const MAY_BE_PEER = /greptile|sigilix|owlsight|kod[uy]/i;

type PeerSource = SourceFile & { format: PeerFormat };

/** Other reviewers' files as layers. What does not carry over is a warning, and what is broken an error. */
export function readPeers(snapshot: Snapshot, paths: string[]): Promise<Layer[]> {
  return readLayers(snapshot, peerFiles(paths), parsePeerFile);
}

/** Empty layers that say why these files have no effect. */
export function unreadPeers(paths: string[]): Layer[] {
  const message = "This file is not read, because Tribunal has a configuration of its own here.";
  return peerFiles(paths)
    .slice(0, MAX_PROBLEMS_PER_FILE)
    .map((source) =>
      createLayer(source, { problems: [{ level: "warning", file: source.file, line: null, message }] }),
    );
}

function peerFiles(paths: string[]): PeerSource[] {
  return paths.flatMap((path) => {
    const format = MAY_BE_PEER.test(path)
      ? FORMATS.find((candidate) => candidate.path.test(path))
      : undefined;
    if (!format || isVendored(path)) return [];
    const folder = format.path.exec(path)?.[1] ?? "";
    return [{ origin: "peer", file: path, path, folder, shared: false, kind: format.kind, format }];
  });
}

function parsePeerFile(source: PeerSource, bytes: Uint8Array): Layer {
  const { file, folder, format } = source;
  const { document, body } = readDocument(source, decodeText(bytes));
  const problems = [...document.problems];
  if (problems.length > 0) return createLayer(source, { problems });
  const report = (level: Problem["level"], path: KeyPath, message: string): void => {
    problems.push({ level, file, line: document.lineOf(path), message });
  };
  const leaveOut = (path: KeyPath, reason: string): void =>
    report("warning", path, `${label(path)} did not carry over: ${reason}.`);
  const read: PeerFile["read"] = (schema) => {
    const { values, complaints } = readFields(schema, document.value);
    for (const { kind, path, message } of complaints) {
      if (kind === "unknown") leaveOut(path, "Tribunal has no such setting");
      else report("error", path, message);
    }
    return values;
  };

  const conversion = format.convert({ name: posix.parse(file).name, folder, body, read, leaveOut });
  // What passes the other reviewer's checks may still pass one of our limits.
  const { values, complaints } = readFields(configFileSchema, withoutGaps(conversion.values));
  for (const { message } of complaints) report("warning", [], message);
  const rules = (conversion.rules ?? []).flatMap(({ id, fields, at = [] }) => {
    const defined = defineRule({ id, file, folder, fields });
    for (const { message } of defined.problems) {
      const subject = `The rule ${quoted(id)}${defined.rule ? "" : " did not carry over"}`;
      report("warning", asWritten(document.value, at), `${subject}: ${message}`);
    }
    return defined.rule ? [defined.rule] : [];
  });
  return createLayer(source, { values, rules, problems });
}

function readDocument({ file, format }: PeerSource, text: string): { document: YamlFile; body: string } {
  if (format.syntax === "json") return { document: readJson(file, text), body: "" };
  if (format.syntax === "yaml") return { document: readYaml(file, text), body: "" };
  const { frontMatter, body } =
    format.syntax === "markdown" ? { frontMatter: "", body: text } : splitFrontMatter(text);
  return { document: readYaml(file, frontMatter, 2), body };
}

/** Drops the keys that an adapter found no value for, and the groups that this leaves empty. */
function withoutGaps(value: unknown): unknown {
  if (!isMapping(value)) return value;
  const entries = Object.entries(value)
    .map(([key, inner]) => [key, withoutGaps(inner)])
    .filter(([, inner]) => inner !== undefined);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}
