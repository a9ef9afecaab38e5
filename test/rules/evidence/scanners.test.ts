import { ESLint } from "eslint";
import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { UsageError } from "../../../src/errors.ts";
import { scannerFindings } from "../../../src/rules/evidence/scanner-findings.ts";
import {
  MAX_REPORT_BYTES,
  parseScannerReport,
  scannerReportSchema,
} from "../../../src/rules/evidence/scanner-report.ts";
import { memorySnapshot } from "../../support/snapshot.ts";
import { change } from "./change.ts";

const parse = (report: unknown) =>
  parseScannerReport(
    "report.json",
    Buffer.from(typeof report === "string" ? report : JSON.stringify(report)),
  );

describe("output of the real ESLint", () => {
  const path = "src/größe #1.js";
  const before = "var old = 1;\nuse(old);\n";
  const after = `${before}let total = 1;\neval(total); // eslint-disable-line no-eval\neval("é");\n`;
  const files = change(before, after, path);
  async function lint(format: string, source = after) {
    const rules = { "no-var": 2, "no-eval": 2, "prefer-const": 1 } as const;
    const eslint = new ESLint({ overrideConfigFile: true, overrideConfig: { rules } });
    return (await eslint.loadFormatter(format)).format(await eslint.lintText(source, { filePath: path }));
  }
  const common = { path, source: "scanner", tool: "ESLint" };
  const expected = [
    {
      ...common,
      line: 3,
      ruleId: "prefer-const",
      severity: "medium",
      blocking: false,
      quote: "let total = 1;",
    },
    { ...common, line: 5, ruleId: "no-eval", severity: "high", blocking: true, suggestion: null },
  ];

  test.each(["json", "@microsoft/eslint-formatter-sarif"])(
    "as %s becomes findings on changed lines",
    async (format) => {
      const text = await lint(format);
      const report = scannerReportSchema.parse(JSON.parse(JSON.stringify(parse(text))));
      expect(await scannerFindings([report], files, null)).toMatchObject(expected);
      const windows = `\ufeff${text.replaceAll("\n", "\r\n")} `;
      for (const bytes of [
        Buffer.from(windows),
        Buffer.from(windows, "utf16le"),
        Buffer.from(text, "latin1"),
      ]) {
        expect(parseScannerReport("report.json", bytes)).toEqual(report);
      }
    },
  );

  test("a fix becomes a suggestion, also from a Windows checkout, and a repeat is dropped", async () => {
    const reports = [
      await lint("json", `\ufeff${after.replaceAll("\n", "\r\n")}`),
      await lint("@microsoft/eslint-formatter-sarif"),
    ];
    const findings = await scannerFindings(reports.map(parse), files, null);
    expect(findings.map((finding) => finding.suggestion)).toEqual(["const total = 1;", null]);
  });
});

describe("SARIF", () => {
  const path = "src/my app.py";
  const source = "one\ntwo\nthree\nfour\n";
  const files = change("one\nfour\n", source, path);
  const head = memorySnapshot({ [path]: source, [`vendor/${path}`]: "" });
  const at = (artifactLocation, region: object = { startLine: 2 }) => ({
    locations: [{ physicalLocation: { artifactLocation, region } }],
  });
  const sarif = (result = {}, run = {}) => ({
    version: "2.1.0",
    runs: [
      {
        tool: { driver: { name: "Scanner" } },
        results: [{ message: { text: "Bad" }, ...at({ uri: path }), ...result }],
        ...run,
      },
    ],
  });
  const find = (result = {}, run = {}) => scannerFindings([parse(sarif(result, run))], files, head);

  test.each([
    [{ uri: "./src/my%20app.py" }, 1],
    [{ uri: "file:///home/ci/shop/src/my%20app.py" }, 1],
    [{ uri: "file:///D:/a/shop/src/my%20app.py" }, 1],
    [{ uri: "D:\\a\\100%\\src\\my app.py" }, 1],
    [{ uri: "src/my%20app.py", uriBaseId: "%SRCROOT%" }, 1],
    [{ uri: "my%20app.py", uriBaseId: "SOURCE" }, 1],
    [{ index: 0 }, 1],
    [{ uri: "/home/ci/shop/vendor/src/my app.py" }, 0],
    [{ uri: "my app.py" }, 0],
    [{ uri: "/home/ci/othersrc/my app.py" }, 0],
  ])("the location %j gives %i findings", async (location, count) => {
    const originalUriBaseIds = { SOURCE: { uri: "src/", uriBaseId: "ROOT" }, ROOT: { uri: "file:///ci/" } };
    expect(
      await find(at(location), { originalUriBaseIds, artifacts: [{ location: { uri: path } }] }),
    ).toHaveLength(count);
  });

  test("a path from a scan of a subfolder is found where only one file fits", async () => {
    expect(await scannerFindings([parse(sarif(at({ uri: "my app.py" })))], files, null)).toHaveLength(1);
  });

  test.each([
    [{}, ["medium"]],
    [{ level: " Error" }, ["high"]],
    [{ level: "note" }, ["low"]],
    [{ level: "note", properties: { "security-severity": "9.8" } }, ["critical"]],
    [{ level: "error", properties: { "security-severity": 5 } }, ["medium"]],
    [{ suppressions: [{ kind: "external", status: "rejected" }] }, ["medium"]],
    [{ suppressions: [{ kind: "inSource" }] }, []],
    [{ kind: "pass" }, []],
    [{ baselineState: "absent" }, []],
    [{ locations: [] }, []],
  ])("a result with %j gives %j", async (result, severities) => {
    expect((await find(result)).map((finding) => finding.severity)).toEqual(severities);
  });

  test("a rule in an extension gives the id, message and severity", async () => {
    const rule = {
      id: "py/sql",
      messageStrings: { m: { text: "{0} reaches [a query](1)." } },
      properties: { "security-severity": "8.8" },
    };
    const result = {
      rule: { index: 0, toolComponent: { index: 0 } },
      message: { id: "m", arguments: ["Input"] },
    };
    const tool = { driver: { name: "CodeQL" }, extensions: [{ name: "queries", rules: [rule] }] };
    expect(await find(result, { tool })).toMatchObject([
      {
        tool: "CodeQL",
        ruleId: "py/sql",
        title: "Input reaches a query",
        severity: "high",
        category: "security",
      },
    ]);
  });

  test("a long result is placed on its first added line", async () => {
    expect(await find(at({ uri: path }, { startLine: 1, endLine: 1e9 }))).toMatchObject([
      { line: 2, endLine: 2, quote: "two" },
    ]);
  });

  const fixes = (edits, uri = path) => {
    const replacements = edits.map(([deletedRegion, text]) => ({ deletedRegion, insertedContent: { text } }));
    return [{ artifactChanges: [{ artifactLocation: { uri }, replacements }] }];
  };
  test.each([
    ["a whole line", [[{ startLine: 2 }, "2"]], 2, "2"],
    [
      "two places",
      [
        [{ startLine: 3, endColumn: 2 }, "T"],
        [{ startLine: 2, startColumn: 4 }, "!"],
      ],
      3,
      "two!\nThree",
    ],
    ["offsets", [[{ charOffset: 5, charLength: 1 }, "$&"]], 2, "t$&o"],
    ["a deleted line", [[{ startLine: 2, endLine: 3, endColumn: 1 }, ""]], 3, "three"],
    ["nothing", [[{ startLine: 2 }, "two"]], 2, null],
    [
      "overlapping places",
      [
        [{ startLine: 2 }, "a"],
        [{ startLine: 2 }, "b"],
      ],
      2,
      null,
    ],
    ["a column that is not there", [[{ startLine: 2, startColumn: 30 }, "a"]], 2, null],
    ["lines outside the diff", [[{ startLine: 2, endLine: 40 }, "a"]], 2, null],
  ])("a fix of %s", async (_, edits, endLine, suggestion) => {
    expect(await find({ fixes: fixes(edits) })).toMatchObject([{ line: 2, endLine, suggestion }]);
  });

  test("a fix to another file is left out", async () => {
    expect(await find({ fixes: fixes([[{ startLine: 2 }, "2"]], "other.py") })).toMatchObject([
      { suggestion: null },
    ]);
  });

  test("a suggestion does what the edit does", async () => {
    const offset = fc.integer({ min: 0, max: source.length });
    await fc.assert(
      fc.asyncProperty(
        offset,
        offset,
        fc.string({ unit: fc.constantFrom("x", "\n") }),
        async (a, b, text) => {
          const [start, end] = [Math.min(a, b), Math.max(a, b)];
          const [finding] = await find({
            fixes: fixes([[{ charOffset: start, charLength: end - start }, text]]),
          });
          const { line, endLine, suggestion } = finding!;
          fc.pre(suggestion !== null);
          const applied = source.split("\n").toSpliced(line - 1, endLine - line + 1, suggestion!);
          expect(applied.join("\n")).toBe(source.slice(0, start) + text + source.slice(end));
        },
      ),
    );
  });

  test("a secret in a message or a fix is not stored", () => {
    const token = ["ghp", "a1B2".repeat(9)].join("_");
    const report = parse(
      sarif({ message: { text: `Found\n${token}\0` }, fixes: fixes([[{ startLine: 2 }, token]]) }),
    );
    expect(report.results).toMatchObject([{ message: "Found\n[masked]", fix: [] }]);
  });

  test.each([
    ["", "it is empty"],
    ['{"version": "2.1.0",\n', "it is not JSON (line 1"],
    [{ version: "1.0.0", runs: [] }, "only SARIF 2.1.0"],
    [sarif({}, { results: null }), "the scanner did not finish"],
    [sarif({ level: "fatal" }), "at runs[0].results[0].level"],
    [sarif({ message: 1 }), "at runs[0].results[0].message"],
    [[{ file: "a" }], "eslint --format json"],
  ])("bad input %# names its cause", (input, message) => {
    expect(() => parse(input)).toThrow(message);
  });

  test("a report over the limit is refused", () => {
    expect(() => parseScannerReport("big", Buffer.alloc(MAX_REPORT_BYTES + 1))).toThrow(
      "over the limit of 20 MB",
    );
  });

  test("any JSON in any field gives a report or a usage error", async () => {
    const field = fc.constantFrom(
      "level",
      "locations",
      "fixes",
      "message",
      "rule",
      "ruleIndex",
      "properties",
    );
    await fc.assert(
      fc.property(field, fc.jsonValue(), (key, value) => {
        try {
          return scannerReportSchema.safeParse(parse(sarif({ [key]: value }))).success;
        } catch (error) {
          return error instanceof UsageError;
        }
      }),
    );
  });
});
