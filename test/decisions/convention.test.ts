import * as fc from "fast-check";
import { expect, test } from "vitest";
import {
  MAX_CONVENTION_LENGTH,
  MAX_CONVENTION_PATH_LENGTH,
  objectionTo,
  parseConvention,
  parseConventionName,
} from "../../src/decisions/convention.ts";

test.each([
  ["Use cents.", null, "Use cents."],
  ["in src/billing: Use cents.", "src/billing", "Use cents."],
  ["In  src\\billing\\ :Use cents.", "src/billing/", "Use cents."],
  ["in `old shop/**/*.js`: Note: use cents.", "old shop/**/*.js", "Note: use cents."],
  ["in “old shop”: Use cents.", "old shop", "Use cents."],
  ["in ./: Use cents.", null, "Use cents."],
  ["in most cases: use cents.", null, "in most cases: use cents."],
  ["in std::fmt nothing panics", null, "in std::fmt nothing panics"],
])("%s is read", (argument, path, text) => {
  expect(parseConvention(argument)).toEqual({ path, text });
});

test("any words follow a path unchanged", async () => {
  await fc.assert(
    fc.property(fc.array(fc.stringMatching(/^[!-~]+$/), { minLength: 1 }), (words) => {
      const text = words.join(" ");
      expect(parseConvention(`in src: ${text}`)).toEqual({ path: "src", text });
    }),
  );
});

test.each([
  [{ text: "x".repeat(MAX_CONVENTION_LENGTH), path: "p".repeat(MAX_CONVENTION_PATH_LENGTH) }, null],
  [{ text: "x".repeat(MAX_CONVENTION_LENGTH + 1), path: null }, expect.stringContaining("500")],
  [{ text: "x", path: "p".repeat(MAX_CONVENTION_PATH_LENGTH + 1) }, expect.stringContaining("200")],
  [{ text: "x", path: "{a,b}".repeat(6) }, expect.stringContaining("alternatives")],
  [{ text: "x", path: "../src" }, expect.stringContaining("root")],
  [{ text: "", path: "src" }, expect.stringContaining("same line")],
])("limit %# holds", (convention, objection) => {
  expect(objectionTo(convention)).toEqual(objection);
});

test("only an id with its letter names a convention", () => {
  expect(["c7", "`C7`.", "7", "c7 c8", `c${"9".repeat(20)}`].map(parseConventionName)).toEqual([
    7,
    7,
    null,
    null,
    null,
  ]);
});
