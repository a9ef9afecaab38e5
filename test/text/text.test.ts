import * as fc from "fast-check";
import { expect, test } from "vitest";
import { decodeText } from "../../src/text/decode.ts";
import { terminalText } from "../../src/text/terminal.ts";
import { readYaml } from "../../src/text/yaml.ts";

test("text survives every encoding that editors save", async () => {
  const line = fc.string({ unit: "grapheme" });
  await fc.assert(
    fc.property(fc.array(line), (lines) => {
      const text = ["key:", ...lines].join("\n");
      const windows = `\ufeff${text.replaceAll("\n", "\r\n")}`;
      const saved = [
        Buffer.from(windows),
        Buffer.from(windows, "utf16le"),
        Buffer.from(windows, "utf16le").swap16(),
        Buffer.from(text, "utf16le"),
      ];
      for (const bytes of saved) expect(decodeText(bytes)).toBe(text);
    }),
  );
});

test("terminal text keeps no control character but tab and newline", async () => {
  const piece = fc.oneof(
    fc.constantFrom("\u001b[2J", "\u001b]8;;x\u0007", "\r", "\u009b", "\u202e"),
    fc.string({ unit: "binary" }),
  );
  await fc.assert(
    fc.property(fc.array(piece), (pieces) => !/[^\P{Cc}\n\t]|\u202e/u.test(terminalText(pieces.join("")))),
  );
});

test("YAML knows the line of each key, and of a mistake", () => {
  expect(readYaml("f", "a:\n  b:\n    - 1\n    - 2\n").lineOf(["a", "b", 1])).toBe(4);
  expect(readYaml("f", "a: 1\na: 2\n", 2).problems).toMatchObject([{ level: "error", line: 3 }]);
});
