import { describe, expect, it } from "vitest";
import { MAX_LINKED_TSCONFIGS } from "../../../src/rules/checks/tsconfig.ts";
import { aRule, check, linesFound } from "../support.ts";

const rule = aRule({
  paths: "src/ui/**",
  forbiddenImports: ["src/db/**", "!src/db/types.ts", "pg", "@prisma/*", "fs"],
});
const FILES = { "src/db/index.ts": "", "src/db/orders.ts": "", "src/db/types.ts": "", "src/dbx.ts": "" };
const ALIAS = '"compilerOptions": { "paths": { "@/*": ["./src/*"] } }';

describe("an import boundary", () => {
  describe.each([FILES, null])("with and without a repository (%#)", (others) => {
    it.each([
      ['import { a } from "../db/orders.js";', true],
      ['import type { A } from "../db";', true],
      ['import "../ui/../db/orders";', true],
      ['export * from "../db/orders";', true],
      ['import a = require("../db/orders");', true],
      ["const a = require('../db/orders');", true],
      ["const a = await import(`../db/orders`);", true],
      ['import pool from "pg/lib/pool";', true],
      ['import { PrismaClient } from "@prisma/client";', true],
      ['import { readFile } from "node:fs/promises";', true],
      ['import type { A } from "../db/types";', false],
      ['import boss from "pg-boss";', false],
      ['import { a } from "../dbx";', false],
      ['import { a } from "../../../src/db/orders";', false],
      ['// import { a } from "../db/orders";', false],
      ['export default "../db/orders"; load("pg"); import("a");', false],
    ])("%s crosses it: %s", async (code, crosses) => {
      expect(await linesFound(rule, "src/ui/page.tsx", `${code}\n`, { others })).toEqual(crosses ? [1] : []);
    });

    it("finds the changed end of a long import", async () => {
      const after = `import {\n${"  a,\n".repeat(9)}} from "../db";\n`;
      expect(
        await linesFound(rule, "src/ui/a.ts", after, { before: after.replace("../db", "../api"), others }),
      ).toEqual([11]);
    });
  });

  it.each([
    ["paths", "@/db/orders", { "tsconfig.json": `{ ${ALIAS} }` }],
    ["a generated module", "@/db/generated", { "jsconfig.json": `{ ${ALIAS} }` }],
    ["baseUrl", "db/orders", { "tsconfig.json": '{ "compilerOptions": { "baseUrl": "src" } }' }],
    [
      "UTF-16 JSONC",
      "@/db/orders",
      { "tsconfig.json": Buffer.from(`\ufeff{ // note\r\n${ALIAS}, }`, "utf16le") },
    ],
    [
      "a reference",
      "@/db",
      {
        "tsconfig.json": '{ "references": [{ "path": "./tsconfig.app.json" }] }',
        "tsconfig.app.json": `{ ${ALIAS} }`,
      },
    ],
    [
      "the longest prefix in an extended, circular config",
      "~data/orders",
      {
        "src/tsconfig.json": '{ "extends": ["@acme/config", "../config/base"] }',
        "config/base.json":
          '{ "extends": "../src/tsconfig.json", "compilerOptions": { "paths": { "~*": ["x/*"], "~data/*": ["../src/db/*"] } } }',
      },
    ],
  ])("resolves %s", async (_, specifier, configs) => {
    const result = await check(rule, "src/ui/a.ts", `import "${specifier}";\n`, {
      others: { ...FILES, ...configs },
    });
    expect(result).toMatchObject({
      notices: [],
      findings: [{ category: "architecture", message: expect.stringContaining("imports `src/db/") }],
    });
  });

  it("says when it cannot read a tsconfig", async () => {
    const { notices } = await check(rule, "src/ui/a.ts", 'import "@/db";\n', {
      others: { "tsconfig.json": "module.exports = {}" },
    });
    expect(notices).toEqual([expect.stringContaining("aliases in tsconfig.json")]);
  });

  it("stops following configs at the limit, and says so", async () => {
    const chain = Array.from({ length: MAX_LINKED_TSCONFIGS + 1 }, (_, n) => [
      `${n}.json`,
      `{ "extends": "./${n + 1}" }`,
    ]);
    const others = { ...Object.fromEntries(chain), "tsconfig.json": '{ "extends": "./0" }' };
    const { notices } = await check(rule, "src/ui/a.ts", 'import "@/db";\n', { others });
    expect(notices).toEqual([expect.stringContaining("at most 20")]);
  });

  it("holds only for its own paths, relative to its folder", async () => {
    const nested = aRule({ paths: "ui/", "forbidden-imports": "db/" }, "src");
    expect(await linesFound(nested, "src/ui/a.js", 'import "../db";\n', { others: FILES })).toEqual([1]);
    expect(await linesFound(nested, "src/api/a.js", 'import "../db";\n', { others: FILES })).toEqual([]);
  });
});
