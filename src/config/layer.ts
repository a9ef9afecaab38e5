import type { Persona } from "../personas/persona.ts";
import type { Rule } from "../rules/rule.ts";
import type { Problem } from "../text/problem.ts";
import type { ConfigFile } from "./config-file.ts";
import type { KeyPath } from "./read-fields.ts";

/** What one file adds to the cascade. A later layer overrides an earlier one. */
export interface Layer {
  origin: "operator" | "central" | "repository" | "peer" | "flag";
  /** For messages. Never a path on the server. */
  file: string;
  /** The folder it governs, without a trailing slash; empty for the whole repository. */
  folder: string;
  /** Written for many repositories, so it may name a rule, persona or file that this one lacks. */
  shared: boolean;
  values: ConfigFile;
  rules: Rule[];
  personas: Persona[];
  lineOf(path: KeyPath): number | null;
  problems: Problem[];
}

export type Place = Pick<Layer, "origin" | "file" | "folder" | "shared">;

export function createLayer({ origin, file, folder, shared }: Place, content: Partial<Layer> = {}): Layer {
  const empty = { values: {}, rules: [], personas: [], lineOf: () => null, problems: [] };
  return { origin, file, folder, shared, ...empty, ...content };
}

export function failedLayer(place: Place, message: string): Layer {
  return createLayer(place, { problems: [{ level: "error", file: place.file, line: null, message }] });
}

export function problemAt(layer: Layer, level: Problem["level"], path: KeyPath, message: string): Problem {
  return { level, file: layer.file, line: layer.lineOf(path), message };
}

/** The same for the files of one `.tribunal/` folder. */
export function levelOf({ origin, shared, folder }: Place): string {
  return `${origin}:${shared}:${folder}`;
}

export function relativeTo(folder: string, path: string): string {
  return folder === "" ? path : path.slice(folder.length + 1);
}

export function parentOf(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf("/")));
}

export function depthOf(folder: string): number {
  return folder === "" ? 0 : folder.split("/").length;
}
