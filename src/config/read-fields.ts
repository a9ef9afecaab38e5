import { z } from "zod";
import { nearestName } from "../text/nearest.ts";
import { oneLine, shorten } from "../text/phrases.ts";
import { isMapping, keyIdentity } from "./keys.ts";
import { MAX_LIST_LENGTH } from "./limits.ts";

export type KeyPath = (string | number)[];

interface Complaint {
  kind: "unknown" | "invalid";
  /** As the file spells it. */
  path: KeyPath;
  message: string;
}

export interface Fields<Value> {
  values: Partial<Value>;
  complaints: Complaint[];
}

const BOOLEANS = new Map([
  ...["true", "yes", "on"].map((word) => [word, true] as const),
  ...["false", "no", "off"].map((word) => [word, false] as const),
]);

/**
 * Reads what people write against a schema. Keys match in any letter case, snake_case or kebab-case, and
 * unlike `schema.parse`, a broken value costs only itself. Text is trimmed unless its schema is marked `verbatim`.
 */
export function readFields<Schema extends z.ZodObject>(
  schema: Schema,
  value: unknown,
): Fields<z.infer<Schema>> {
  const complaints: Complaint[] = [];
  const values = read(schema, value, [], complaints) ?? {};
  return { values: values as Partial<z.infer<Schema>>, complaints };
}

export function quoted(text: string): string {
  return `\`${shorten(oneLine(text).replaceAll("`", "'"), 80)}\``;
}

/** A sentence to append, or nothing where no name is close. */
export function didYouMean(word: string, known: readonly string[]): string {
  const nearest = nearestName(shorten(word, 80), [...known]);
  return nearest === null ? "" : ` Did you mean ${quoted(nearest)}?`;
}

function read(schema: z.core.$ZodType, value: unknown, path: KeyPath, complaints: Complaint[]): unknown {
  if (value === null || value === undefined) return undefined;
  if (schema instanceof z.ZodOptional) return read(schema.unwrap(), value, path, complaints);
  if (schema instanceof z.ZodUnion) {
    // Every union is a short form followed by a long one.
    const [short, long] = schema.options as [z.ZodType, z.ZodType];
    return read(typeof value === "object" ? long : short, value, path, complaints);
  }
  if (schema instanceof z.ZodArray) return readList(schema, value, path, complaints);
  if (schema instanceof z.ZodObject || schema instanceof z.ZodRecord) {
    return readMapping(schema, value, path, complaints);
  }
  return checked(schema, normalised(schema, value), path, complaints);
}

function readMapping(
  schema: z.ZodObject | z.ZodRecord,
  value: unknown,
  path: KeyPath,
  complaints: Complaint[],
): unknown {
  if (!isMapping(value)) return reject(path, "must be a set of `key: value` lines", complaints);
  if (Object.keys(value).length > MAX_LIST_LENGTH) {
    return reject(path, `is over the limit of ${MAX_LIST_LENGTH} keys. Shorten it`, complaints);
  }
  const known = schema instanceof z.ZodObject ? Object.keys(schema.shape) : [];
  const entries = new Map<string, unknown>();
  const complaintsBefore = complaints.length;
  for (const [written, item] of Object.entries(value)) {
    const place = [...path, written];
    const key =
      schema instanceof z.ZodRecord
        ? written.trim().toLowerCase()
        : known.find((candidate) => keyIdentity(candidate) === keyIdentity(written));
    if (key === undefined) {
      const message = `Unknown key ${label(place)} has no effect.${didYouMean(written, known)}`;
      if (written !== "$schema") complaints.push({ kind: "unknown", path: place, message });
    } else if (entries.has(key)) {
      reject(place, "is set twice. Keep one", complaints);
    } else {
      const inner = schema instanceof z.ZodRecord ? schema.valueType : schema.shape[key];
      const result = read(inner, item, place, complaints);
      if (result !== undefined) entries.set(key, result);
    }
  }
  const missing = known.find(
    (key) => !entries.has(key) && !((schema as z.ZodObject).shape[key] instanceof z.ZodOptional),
  );
  if (missing === undefined) return Object.fromEntries(entries);
  const explained = complaints.slice(complaintsBefore).some(({ kind }) => kind === "invalid");
  return explained ? undefined : reject(path, `needs \`${missing}\``, complaints);
}

function readList(schema: z.ZodArray, value: unknown, path: KeyPath, complaints: Complaint[]): unknown {
  const items = Array.isArray(value) ? value : typeof value === "string" ? linesOf(value) : [value];
  if (items.length > MAX_LIST_LENGTH) {
    return reject(path, `is over the limit of ${MAX_LIST_LENGTH} entries. Shorten it`, complaints);
  }
  const kept = items.flatMap((item, index) => {
    const place = [...path, index];
    const result =
      item === null || item === ""
        ? reject(place, "is empty. Put quotes around a value that starts with ! or #", complaints)
        : read(schema.element, item, place, complaints);
    return result === undefined ? [] : [result];
  });
  // A list of choices that lost a misspelt one would switch that choice off.
  const isSpoilt = kept.length < items.length && (kept.length === 0 || schema.element instanceof z.ZodEnum);
  return isSpoilt ? undefined : checked(schema, kept, path, complaints);
}

function linesOf(text: string): string[] {
  return text.split("\n").filter((line) => line.trim() !== "");
}

function normalised(schema: z.core.$ZodType, value: unknown): unknown {
  if (typeof value === "object") return value;
  const text = String(value).trim();
  if (schema instanceof z.ZodString)
    return typeof value === "boolean" || schema.meta()?.verbatim ? value : text;
  if (schema instanceof z.ZodBoolean) return BOOLEANS.get(text.toLowerCase()) ?? value;
  if (schema instanceof z.ZodNumber) return /^\d+$/.test(text) ? Number(text) : value;
  if (!(schema instanceof z.ZodEnum)) return value;
  const switched = BOOLEANS.get(text.toLowerCase());
  const meanings = switched === undefined ? [keyIdentity(text)] : switched ? ["shown"] : ["off", "hidden"];
  return schema.options.find((option) => meanings.includes(keyIdentity(String(option)))) ?? text;
}

function checked(schema: z.core.$ZodType, value: unknown, path: KeyPath, complaints: Complaint[]): unknown {
  const parsed = z.safeParse(schema, value, {
    error: () => (schema instanceof z.ZodBoolean ? "must be true or false" : expectation(schema)),
  });
  if (parsed.success) return parsed.data;
  const hint =
    schema instanceof z.ZodEnum && typeof value === "string"
      ? didYouMean(value, schema.options.map(String))
      : "";
  return reject(path, parsed.error.issues[0]?.message ?? "is not valid", complaints, hint);
}

function expectation(schema: z.core.$ZodType): string {
  if (schema instanceof z.ZodEnum) return `must be one of ${schema.options.join(", ")}`;
  return schema instanceof z.ZodNumber ? "must be a number" : "must be text";
}

function reject(path: KeyPath, cause: string, complaints: Complaint[], hint = ""): undefined {
  const subject = path.length === 0 ? "The file" : label(path);
  complaints.push({ kind: "invalid", path, message: `${subject} ${cause}.${hint}` });
  return undefined;
}

export function label(path: KeyPath): string {
  return quoted(
    path.map((key, index) => (typeof key === "number" ? `[${key}]` : `${index ? "." : ""}${key}`)).join(""),
  );
}
