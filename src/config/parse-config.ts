import { decodeText } from "../text/decode.ts";
import { formatBytes } from "../text/phrases.ts";
import type { Problem } from "../text/problem.ts";
import { readYaml } from "../text/yaml.ts";
import { configFileSchema } from "./config-file.ts";
import { isMapping, keyIdentity } from "./keys.ts";
import { createLayer, failedLayer, type Layer, type Place } from "./layer.ts";
import { MAX_FILE_BYTES } from "./limits.ts";
import { type KeyPath, readFields } from "./read-fields.ts";

const TOO_LARGE = `The file is over the limit of ${formatBytes(MAX_FILE_BYTES)}. Split or trim it.`;

export function parseConfig(place: Place, bytes: Uint8Array): Layer {
  if (bytes.length > MAX_FILE_BYTES) return failedLayer(place, TOO_LARGE);
  const document = readYaml(place.file, decodeText(bytes));
  const { values, complaints } = readFields(configFileSchema, document.value);
  const problems = complaints.map(
    ({ kind, path, message }): Problem => ({
      level: kind === "unknown" ? "warning" : "error",
      file: place.file,
      line: document.lineOf(path) ?? 1,
      message,
    }),
  );
  return createLayer(place, {
    values,
    lineOf: (path) => document.lineOf(asWritten(document.value, path)),
    problems: [...document.problems, ...problems],
  });
}

/**
 * Finds a setting as the file spells it. In a list, a string stands for the entry that holds it, since
 * dropping broken entries has shifted the positions.
 */
export function asWritten(value: unknown, [key, ...rest]: KeyPath): KeyPath {
  if (typeof key !== "string") return [];
  if (Array.isArray(value)) {
    const index = value.findIndex((item) => (isMapping(item) ? Object.values(item) : [item]).includes(key));
    return index === -1 ? [] : [index];
  }
  if (!isMapping(value)) return [];
  const written = Object.keys(value).find((candidate) => keyIdentity(candidate) === keyIdentity(key));
  return written === undefined ? [] : [written, ...asWritten(value[written], rest)];
}
