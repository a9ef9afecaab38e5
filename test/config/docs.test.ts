import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { configJsonSchema } from "../../src/config/json-schema.ts";
import { configOf } from "../support/config.ts";

const read = (path: string) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");
const manual = read("docs/configuration.md");
const blocks = (language: string) =>
  [...manual.matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, "gs"))].map(([, text]) => text!);

/** Every key of a JSON Schema, written as the manual writes it. */
function keysOf(schema: any, path = ""): { key: string; description?: string }[] {
  const own = Object.entries<any>(schema.properties ?? {}).flatMap(([name, inner]) => {
    const key = path ? `${path}.${name}` : name;
    return [{ key, description: inner.description }, ...keysOf(inner, key)];
  });
  return [
    ...own,
    ...(schema.anyOf ?? []).flatMap((option: unknown) => keysOf(option, path)),
    ...(schema.items ? keysOf(schema.items, `${path}[]`) : []),
    ...(schema.additionalProperties ? keysOf(schema.additionalProperties, `${path}.NAME`) : []),
  ];
}

const keys = keysOf(configJsonSchema());

test("the published JSON Schema is current (npm run schema) and describes every key", () => {
  expect(JSON.parse(read("schema/config.schema.json"))).toEqual(configJsonSchema());
  expect(keys.filter(({ description }) => !description)).toEqual([]);
});

test("the manual names every key", () => {
  // The keys that every filter and every command share are described once.
  const names = keys.map(({ key }) => key.replace(/^(pullRequests|commands)\.\w+\./, ""));
  expect(names).toContain("personas.NAME.globs");
  expect(names.filter((name) => !new RegExp(`\`${RegExp.escape(name)}[\`.]`).test(manual))).toEqual([]);
});

test("the manual's defaults are the real ones", async () => {
  const config = await configOf({});
  const effective = { ...config.settings, ...config.forPath("a.ts") };
  const rows = [...manual.matchAll(/^\| `([\w.]+)` +\| (?:`(\w+)`|(\d+)) +\|/gm)];
  expect(rows.length).toBeGreaterThan(15);
  for (const [, key, word, number] of rows) {
    expect(String(key!.split(".").reduce((value: any, name) => value[name], effective)), key).toBe(
      word ?? number,
    );
  }
});

test.each(blocks("yaml"))("the manual's config example %# is valid", async (text) => {
  const folder = /^# (.*)\.tribunal/.exec(text)?.[1] ?? "";
  const config = await configOf({ [`${folder}.tribunal/config.yml`]: text, "db/schema.sql": "" });
  expect(config.problems).toEqual([]);
});

test("the manual's persona is valid", async () => {
  const config = await configOf({ ".tribunal/personas/a11y.md": blocks("markdown")[0]! });
  expect([config.problems, config.personas.at(-1)?.globs]).toEqual([[], ["*.tsx"]]);
});
