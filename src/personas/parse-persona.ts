import { posix } from "node:path";
import { z } from "zod";
import { CATEGORIES } from "../findings/finding.ts";
import { splitFrontMatter } from "../text/front-matter.ts";
import { nearestName } from "../text/nearest.ts";
import type { Problem } from "../text/problem.ts";
import { readYaml } from "../text/yaml.ts";
import type { Persona } from "./persona.ts";

const RESERVED_NAMES = ["lead", "verifier", "judge"];

const flag = z.union([z.boolean(), z.stringbool()], { error: "must be true or false" });
const frontMatterSchema = z.object({
  description: z.string({ error: "must be text" }).trim().default(""),
  category: z
    .string({ error: "must be text" })
    .trim()
    .toLowerCase()
    .pipe(z.enum(CATEGORIES, { error: `must be one of ${CATEGORIES.join(", ")}` }))
    .default("logic"),
  globs: z
    .union([z.array(z.string()), z.string().transform((glob) => [glob])], {
      error: "must be a list of globs",
    })
    .default(["*"]),
  blocking: flag.default(true),
  alert: flag.default(false),
});
const KEYS = Object.keys(frontMatterSchema.shape);

export function parsePersona(file: string, text: string): { persona: Persona | null; problems: Problem[] } {
  const refuse = (message: string): { persona: null; problems: Problem[] } => ({
    persona: null,
    problems: [{ level: "error", file, line: null, message }],
  });
  const name = posix.basename(file).replace(/\.md$/i, "").trim().toLowerCase();
  if (!/^[a-z0-9][a-z0-9_-]{0,39}$/.test(name)) {
    return refuse("A persona's name has up to 40 letters, digits and hyphens. Rename the file.");
  }
  if (RESERVED_NAMES.includes(name))
    return refuse(`"${name}" is one of Tribunal's own steps. Rename the file.`);

  const { frontMatter, body } = splitFrontMatter(text);
  if (frontMatter === "" && /^---[ \t]*\n/.test(body))
    return refuse("The front matter is never closed. End it with a line of `---`.");
  if (body === "") return refuse("The persona has no prompt. Write it below the front matter.");
  const yaml = readYaml(file, frontMatter, 2);
  if (yaml.problems.length > 0) return { persona: null, problems: yaml.problems };
  const fields = z.record(z.string(), z.unknown()).safeParse(yaml.value ?? {});
  if (!fields.success) return refuse("The front matter must be `key: value` lines.");

  const typedKeys = new Map(Object.keys(fields.data).map((key) => [key.trim().toLowerCase(), key]));
  const problemAt = (level: Problem["level"], key: string, message: string): Problem => ({
    level,
    file,
    line: yaml.lineOf([typedKeys.get(key) ?? key]),
    message,
  });
  const parsed = frontMatterSchema.safeParse(
    Object.fromEntries([...typedKeys].map(([key, typed]) => [key, fields.data[typed] ?? undefined])),
  );
  const warnings = [...typedKeys.keys()]
    .filter((key) => !KEYS.includes(key))
    .map((key) => {
      const nearest = nearestName(key, KEYS);
      const remedy = nearest ? `Did you mean "${nearest}"?` : `The keys are ${KEYS.join(", ")}.`;
      return problemAt("warning", key, `Unknown key "${key}". ${remedy}`);
    });
  const errors = (parsed.error?.issues ?? []).map(({ path: [key], message }) =>
    problemAt("error", String(key), `"${String(key)}" ${message}.`),
  );
  return {
    persona: parsed.success ? { name, ...parsed.data, prompt: body } : null,
    problems: [...errors, ...warnings],
  };
}
