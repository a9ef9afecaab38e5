import { readdir } from "node:fs/promises";
import { basename, join, resolve } from "node:path";
import { z } from "zod";
import type { FileDiff } from "../diff/file-diff.ts";
import { MAX_DIFF_BYTES, parseDiff } from "../diff/parse-diff.ts";
import { messageOf, UsageError } from "../errors.ts";
import { decodeText } from "../text/decode.ts";
import { readJson } from "../text/json.ts";
import { describeProblem } from "../text/problem.ts";
import { readUserFile } from "../text/read-file.ts";

export const MAX_CASE_JSON_BYTES = 2 ** 20;
const CASE_FILES = ["pr.diff", "pr.json", "golden.json"];

/** An object's keys, whatever their letter case and padding. */
function withPlainKeys(value: unknown): unknown {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, field]) => [key.trim().toLowerCase(), field]));
}

const optionalText = z.string().trim().nullish();
const goldenSchema = z.preprocess(
  withPlainKeys,
  z.object({ comment: z.string().trim().min(1), severity: optionalText, path: optionalText }),
);
const pullSchema = z.preprocess(
  withPlainKeys,
  z.object({ title: optionalText, description: optionalText, body: optionalText }),
);

/** An issue that a good review finds. */
export type GoldenComment = z.infer<typeof goldenSchema>;

export interface Case {
  name: string;
  title: string;
  description: string;
  diff: Uint8Array;
  files: FileDiff[];
  golden: GoldenComment[];
  /** The folder with the project's files, where the case has one. */
  repository: string | null;
}

/** The cases in `dir`, or `dir` itself if it is one. All are read now, so that a mistake shows before anything is paid. */
export async function readCases(dir: string): Promise<Case[]> {
  const own = await readCase(dir);
  if (own) return [own];
  const cases: Case[] = [];
  const names = (await namesIn(dir)).filter((name) => !name.startsWith(".") && name !== "__MACOSX");
  for (const name of names.sort(new Intl.Collator("en", { numeric: true }).compare)) {
    const found = await readCase(join(dir, name));
    if (found) cases.push(found);
  }
  if (cases.length > 0) return cases;
  throw new UsageError(
    `There are no cases in ${dir}. Give a folder of folders, each with pr.diff and golden.json.`,
  );
}

async function readCase(dir: string): Promise<Case | null> {
  const paths = new Map((await namesIn(dir)).map((name) => [name.trim().toLowerCase(), join(dir, name)]));
  if (!CASE_FILES.some((name) => paths.has(name))) return null;
  const required = (name: string): string => {
    const path = paths.get(name);
    if (path) return path;
    throw new UsageError(`${dir} has no ${name}. Add it, or move the case away.`);
  };

  const diff = await readUserFile(required("pr.diff"), MAX_DIFF_BYTES);
  const files = parseDiff(diff);
  if (files.length === 0) {
    throw new UsageError(
      `${required("pr.diff")} is not a unified diff. Make one with \`git diff --no-color\`.`,
    );
  }
  const golden = await readJsonFile(
    required("golden.json"),
    z.array(goldenSchema),
    '[{"comment": "what is wrong"}], or [] for a change with no issue',
  );
  const pull = paths.has("pr.json")
    ? await readJsonFile(required("pr.json"), pullSchema, '{"title": "…", "description": "…"}')
    : {};
  return {
    name: basename(resolve(dir)),
    title: pull.title ?? "",
    description: pull.description ?? pull.body ?? "",
    diff,
    files,
    golden,
    repository: paths.get("repo") ?? null,
  };
}

async function namesIn(dir: string): Promise<string[]> {
  try {
    return await readdir(dir);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOTDIR") return [];
    throw new UsageError(`Cannot read the folder ${dir}: ${messageOf(error)}. Check the path.`);
  }
}

async function readJsonFile<Value>(path: string, schema: z.ZodType<Value>, form: string): Promise<Value> {
  const { value, problems, lineOf } = readJson(
    path,
    decodeText(await readUserFile(path, MAX_CASE_JSON_BYTES)),
  );
  if (problems[0]) throw new UsageError(describeProblem(problems[0]));
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  const place = parsed.error.issues[0]?.path ?? [];
  const cause = place.length > 0 ? `${z.core.toDotPath(place)} is missing or wrong. ` : "";
  const message = `${cause}Write the file as ${form}.`;
  throw new UsageError(describeProblem({ level: "error", file: path, line: lineOf(place), message }));
}
