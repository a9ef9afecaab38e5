import { z } from "zod";
import { UsageError } from "../errors.ts";
import { decodeText } from "../text/decode.ts";
import { readJson } from "../text/json.ts";
import type { YamlFile } from "../text/yaml.ts";
import { type SavedConvention, savedConventionSchema } from "./convention.ts";
import { type Decision, decisionSchema } from "./decision.ts";

export const MAX_EXPORT_BYTES = 200 * 2 ** 20;

const FORMAT = "tribunal-decisions";
const VERSION = 1;

const headerSchema = z.object({ format: z.literal(FORMAT), version: z.number() });
const contentSchema = z.object({
  decisions: z.array(decisionSchema),
  conventions: z.array(savedConventionSchema).default([]),
});

/** What a repository's team has told Tribunal. */
export interface Log {
  decisions: Decision[];
  conventions: SavedConvention[];
}

export function formatExport({ decisions, conventions }: Log): string {
  return `${JSON.stringify({ format: FORMAT, version: VERSION, decisions, conventions }, null, 2)}\n`;
}

export function parseExport(name: string, bytes: Uint8Array): Log {
  const { value: json, problems } = readLargeJson(name, decodeText(bytes));
  const refuse = (cause: string): UsageError => new UsageError(`${name} ${cause} Nothing was imported.`);
  if (problems[0]) {
    const { line, message } = problems[0];
    throw refuse(`cannot be read${line === null ? "" : ` at line ${line}`}. ${message}`);
  }
  const header = headerSchema.safeParse(json);
  if (!header.success) throw refuse("is not a file made by `tribunal decisions --export`.");
  if (header.data.version > VERSION) throw refuse("is from a newer Tribunal. Upgrade this one.");
  const content = contentSchema.safeParse(json);
  if (content.success) return content.data;
  const [issue] = content.error.issues;
  throw refuse(`has a wrong value at ${z.core.toDotPath(issue?.path ?? [])}: ${issue?.message}.`);
}

/** `readJson` builds a tree many times the size of the text, so it gets only a file that strict JSON refuses. */
function readLargeJson(name: string, text: string): Pick<YamlFile, "value" | "problems"> {
  try {
    return { value: JSON.parse(text), problems: [] };
  } catch (error) {
    if (error instanceof SyntaxError) return readJson(name, text);
    throw error;
  }
}
