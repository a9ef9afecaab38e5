import * as fc from "fast-check";
import { describe, expect, it } from "vitest";
import { runExamples } from "../../../src/rules/examples.ts";
import { clusterFixes } from "../../../src/rules/mining/clusters.ts";
import { ruleFileText } from "../../../src/rules/mining/rule-file.ts";
import { parseRuleFile } from "../../../src/rules/parse-rule.ts";
import { each, fixes, mine, RADIX, repositoryWith } from "./histories.ts";

const NAMES = ["items", "order.lines", "load(key, 2)"];
const js = (body: string) => `export async function run() {\n  ${body}\n}`;
const go = (body: string) => `package shop\n\nfunc run() {\n\t${body}\n}`;
const java = (body: string) => `class Shop {\n  void run() {\n    ${body}\n  }\n}`;
const python = (body: string) => `def run():\n    """Runs it."""\n    ${body}`;
const rust = (body: string) => `fn run() {\n    ${body}\n}`;
const inside = (wrap: (body: string) => string, before: string, after: string) =>
  each(NAMES, wrap(before), wrap(after));

describe("a repeated fix becomes one rule", () => {
  it.each([
    ["ts", "parseInt($A)", "parseInt($A, 10)", RADIX],
    [
      "js",
      "$A.sort()",
      "$A.sort((a, b) => a - b)",
      [
        ["const top = rows.map(score).sort();", "const top = rows.map(score).sort((x, y) => x - y);"],
        ["use(this.totals.sort());", "use(this.totals.sort((left,right) => left-right));"],
        ["const s = prices\n  .sort()\n  .at(0);", "const s = prices\n  .sort((a, b) => a - b)\n  .at(0);"],
      ],
    ],
    [
      "js",
      "$A.map(parseInt)",
      "$A.map(Number)",
      inside(js, "return @.map(parseInt);", "return @.map(Number);"),
    ],
    [
      "ts",
      "$A <= $B.length",
      "$A < $B.length",
      inside(
        js,
        "for (let i = 0; i <= @.length; i++) {\n    step(i);\n  }",
        "for (let i = 0; i < @.length; i++) {\n    step(i);\n  }",
      ),
    ],
    [
      "ts",
      "$A.indexOf($B) > 0",
      "$A.indexOf($B) >= 0",
      inside(
        js,
        "if (a) {\n    b();\n  } else if (@.indexOf(x) > 0) {\n    c();\n  }",
        "if (a) {\n    b();\n  } else if (@.indexOf(x) >= 0) {\n    c();\n  }",
      ),
    ],
    ["js", "$A == $B", "$A === $B", each(["a", "b.c", "3"], "use(x == @);", "use(x === @);")],
    ["js", "$A === NaN", "Number.isNaN($A)", each(NAMES, "use(@ === NaN);", "use(Number.isNaN(@));")],
    ["ts", "$A || 10", "$A ?? 10", each(NAMES, "use(@ || 10);", "use(@ ?? 10);")],
    ["ts", "$A.save()", "await $A.save()", inside(js, "@.save();", "await @.save();")],
    [
      "tsx",
      "$A.innerHTML = $B",
      "$A.innerHTML = escapeHtml($B)",
      inside(js, "node.innerHTML = @;", "node.innerHTML = escapeHtml(@);"),
    ],
    ["js", "new Buffer($A)", "Buffer.from($A)", inside(js, "send(new Buffer(@));", "send(Buffer.from(@));")],
    [
      "js",
      'createHash("md5")',
      'createHash("sha256")',
      [
        ["a = createHash('md5');", "a = createHash('sha256');"],
        ...each(["b", "c"], '@ = createHash("md5");', '@ = createHash("sha256");'),
      ],
    ],
    [
      "py",
      "yaml.load($A)",
      "yaml.safe_load($A)",
      inside(python, "return yaml.load(@)", "return yaml.safe_load(@)"),
    ],
    [
      "py",
      "$A == None",
      "$A is None",
      inside(python, "if @ == None:\n        return", "if @ is None:\n        return"),
    ],
    [
      "py",
      "requests.get($$$ARGS)",
      "requests.get($$$ARGS, timeout=10)",
      [
        [
          "r = requests.get(\n    u,\n    auth=a,\n)",
          "r = requests.get(\n    u,\n    auth=a,\n    timeout=5,\n)",
        ],
        ["r = requests.get(url)", "r = requests.get(url, timeout=10)"],
        ["requests.get(a + b, params=p, headers=h)", "requests.get(a + b, params=p, headers=h, timeout=10)"],
      ],
    ],
    [
      "go",
      "$A == io.EOF",
      "errors.Is($A, io.EOF)",
      each(
        ["err", "r.err", "read()"],
        go("if @ == io.EOF {\n\t\treturn\n\t}"),
        go("if errors.Is(@, io.EOF) {\n\t\treturn\n\t}"),
      ),
    ],
    ["go", "$A.Close()", "defer $A.Close()", inside(go, "@.Close()", "defer @.Close()")],
    [
      "java",
      "$A == $B",
      "$B.equals($A)",
      inside(
        java,
        'if (@ == "paid") {\n      ship();\n    }',
        'if ("paid".equals(@)) {\n      ship();\n    }',
      ),
    ],
    [
      "java",
      "new BigDecimal($A)",
      "BigDecimal.valueOf($A)",
      inside(java, "var v = new BigDecimal(@);", "var v = BigDecimal.valueOf(@);"),
    ],
    ["rb", "YAML.load($A)", "YAML.safe_load($A)", each(NAMES, "v = YAML.load(@)", "v = YAML.safe_load(@)")],
    ["rb", "$A.save", "$A.save!", each(NAMES, "def run\n  @.save\nend", "def run\n  @.save!\nend")],
    ["rs", "$A.unwrap()", "$A?", inside(rust, "let v = @.unwrap();", "let v = @?;")],
  ])("%s: %s → %s", async (extension, pattern, fix, pairs) => {
    const { candidates } = await mine(repositoryWith(fixes(extension, pairs)));
    expect(candidates.map((candidate) => [candidate.pattern, candidate.rule.fix])).toEqual([[pattern, fix]]);

    const { rule, firesToday } = candidates[0]!;
    const saved = parseRuleFile({ file: rule.file, folder: "", text: ruleFileText(rule) });
    expect(saved).toEqual({ rule, problems: [] });
    expect(await runExamples(saved.rule!)).toMatchObject({ passed: true, precision: 1, recall: 1 });
    expect(firesToday).toBe(0);
  });
});

describe("no rule comes from", () => {
  it.each([
    ["layout", each(NAMES, "send(@,'a')", 'send(\n  @,\n  "a",\n);')],
    ["brackets", each(NAMES, "send((@));", "send(@);")],
    ["comments", each(NAMES, "// parseInt(@)", "// parseInt(@, 10)")],
    ["a renamed variable", each(NAMES, "send(@, cnt);", "send(@, count);")],
    ["a version bump", each(NAMES, 'connect(@, "1.2.3");', 'connect(@, "1.2.4");')],
    ["reworded text", each(NAMES, 'warn(@, "not fond");', 'warn(@, "not found");')],
    ["a bare operator", each(NAMES, "use(@ < limit);", "use(@ <= limit);")],
    ["an inverted condition", each(NAMES, "use(@ == null);", "use(@ != null);")],
    ["a pattern that matches its own fix", each(NAMES, "move(@, to);", "move(to, @);")],
    ["two commits", RADIX.slice(0, 2)],
  ])("%s", async (_name, pairs) => {
    expect((await mine(repositoryWith(fixes("ts", pairs)))).candidates).toEqual([]);
  });
});

it("takes any text for an edit, in any language", async () => {
  const piece = fc.constantFrom(
    ..."a f( ) ( { } [ ] , . = == ' \" ` $A é😀 if : # // => 1 \\".split(" "),
    " ",
  );
  const lines = fc.array(fc.string({ unit: piece, maxLength: 12 }), { maxLength: 3 });
  const path = fc.constantFrom(..."ts js py go java rb rs".split(" ").map((ending) => `a.${ending}`));
  const edit = fc.record({ path, above: lines, removed: lines, added: lines, below: lines });
  await fc.assert(
    fc.asyncProperty(edit, async (one) => {
      async function* commits() {
        yield { repository: "shop", sha: "a", author: "author", date: "", subject: "Fix", edits: [one] };
      }
      expect(await clusterFixes(commits())).toEqual({ clusters: [], fixingCommits: 1, complete: true });
    }),
  );
});
