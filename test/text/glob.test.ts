import * as fc from "fast-check";
import ignore from "ignore";
import { expect, test } from "vitest";
import { compileGlob } from "../../src/text/glob.ts";

test.each([
  ["*.snap", "a/b/.c.SNAP", true],
  ["/a.ts", "b/a.ts", false],
  ["./a.ts", "a.ts", true],
  ["dist/", "dist", false],
  ["src/*.ts", "src/a/b.ts", false],
  ["src/**/*.{ts,tsx}", "src/a.tsx", true],
  ["app/(auth)/**", "app/(auth)/page.tsx", true],
  ["app/[id]/", "app/[id]/page.tsx", true],
  ["v[0-9].[!a]", "v1.b", true],
  ["v[0-9].[!a]", "v1.a", false],
  ["\\*.ts", "a.ts", false],
  ["c++/ü?.h", "c++/ü😀.h", true],
  [`${"*a".repeat(100)}b`, "a".repeat(255), false],
  [`${"**/a/".repeat(50)}b`, `${"a/".repeat(2000)}c`, false],
  ["(a+)+b", "a".repeat(255), false],
])("case %#", (glob, path, expected) => {
  expect(compileGlob(glob)(path)).toBe(expected);
});

test("agrees with another implementation of gitignore", async () => {
  const joined = (part: fc.Arbitrary<string>) =>
    fc.array(part, { minLength: 1, maxLength: 4 }).map((parts) => parts.join("/"));
  const glob = fc
    .tuple(
      fc.constantFrom("", "/"),
      joined(fc.constantFrom("a", "b", "*", "a*", "*b", "*a*b", "?", "[ab]a", "**")),
      fc.constantFrom("", "/"),
    )
    .map((parts) => parts.join(""))
    .filter((text) => !/\*\*\/(\*\*|$)|^\/\*\*$/.test(text));
  await fc.assert(
    fc.property(glob, joined(fc.constantFrom("a", "b", "aa", "ab", "bab")), (pattern, path) => {
      expect(compileGlob(pattern)(path)).toBe(ignore().add(pattern).ignores(path));
    }),
    { numRuns: 1000 },
  );
});

test("compiles any text, and an escaped name matches itself", async () => {
  await fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(..."ab[]!^-\\{},*?()+😀"), minLength: 1 }), (name) => {
      compileGlob(name)(name);
      expect(compileGlob(name.replace(/[^\w😀]/gu, "\\$&"))(name)).toBe(true);
    }),
    { numRuns: 1000 },
  );
});
