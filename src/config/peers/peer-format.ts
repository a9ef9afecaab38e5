import { z } from "zod";
import type { ConfigFile } from "../config-file.ts";

/** One kind of file that another reviewer reads. */
export interface PeerFormat {
  /** Matches the file's path. Its first group is the folder that the file governs. */
  path: RegExp;
  kind: "config" | "rule";
  syntax: "json" | "yaml" | "markdown" | "front matter";
  convert(file: PeerFile): Conversion;
}

export interface PeerFile {
  /** Without its extension. */
  name: string;
  folder: string;
  /** The Markdown, below any front matter. */
  body: string;
  /** The keys that the schema knows. The others are reported as not carried over. */
  read<Schema extends z.ZodObject>(schema: Schema): Partial<z.infer<Schema>>;
  /** Reports that a known key did not carry over. */
  leaveOut(key: string[], reason: string): void;
}

export interface Conversion {
  values?: ConfigFile;
  /** `fields` has the keys of a rule file, and `at` is the list and entry that it came from. */
  rules?: { id: string; fields: Record<string, unknown>; at?: string[] }[];
}

export const texts = z.array(z.string());

/** A rule's id, which is also a file's name, from a name or a sentence. */
export function ruleIdFrom(text: string): string {
  const id = text.replace(/[^A-Za-z0-9_]+/g, "-").slice(0, 60);
  return id.replace(/^[-_]+|-+$/g, "") || "rule";
}
