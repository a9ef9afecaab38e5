import { expect, test } from "vitest";
import { describeProblem } from "../../src/text/problem.ts";
import { configOf } from "../support/config.ts";
import { GREPTILE, KODUS, OWLSIGHT, SIGILIX } from "./peer-files.ts";

const rule = (config: { rules: { id: string }[] }, id: string) =>
  config.rules.find((candidate) => candidate.id === id);

test("Greptile's files take effect, folder by folder", async () => {
  const config = await configOf(GREPTILE);
  expect(config.problems).toEqual([]);
  expect(config.settings).toMatchObject({
    model: null,
    pullRequests: {
      automatic: true,
      labels: { exclude: ["hold"] },
      keywords: { exclude: ["wip", "do not merge"] },
    },
    output: { footer: "", checkRun: true, sections: { summary: "open", findings: "hidden" } },
  });
  const file = config.forPath("lib/a.ts");
  expect(file).toMatchObject({
    strictness: "chill",
    contextFiles: [{ path: "carts.md", description: "Carts" }],
  });
  expect(file.guidance.toSorted()).toEqual(["# Carts\n\nA cart is never null.", "Prices are cents."]);
  expect([file.categories.includes("security"), file.categories.includes("style")]).toEqual([true, false]);
  expect(rule(file, "use-clock")).toMatchObject({ severity: "high" });
  expect(config.forPath("a.txt").rules.at(-1)?.id).toMatch(/^queries-filter-by-tenant-/);
  expect(config.forPath("lib/old/a.ts").strictness).toBe("assertive");
  expect([rule(config.forPath("lib/old/a.ts"), "use-clock"), rule(config, "unused")]).toEqual([
    undefined,
    undefined,
  ]);
  expect(["build/a", "x/a.gen.ts", "attic/a", "a"].map((path) => config.forPath(path).ignored)).toEqual([
    true,
    true,
    true,
    null,
  ]);
  expect(config.notCarriedOver.map(describeProblem)).toEqual([
    expect.stringContaining(".greptile/config.json:2: `shouldUpdateDescription`"),
    expect.stringContaining("their-model"),
    expect.stringContaining("lib/old/.greptile/config.json: `output` concerns the whole pull request"),
  ]);
});

const sigilix = SIGILIX["sigilix.json"];
test.each([
  ["clean", sigilix],
  ["with a byte-order mark and CRLF", `\ufeff${sigilix.replaceAll("\n", "\r\n")}`],
  ["in UTF-16", Buffer.from(`\ufeff${sigilix}`, "utf16le")],
  ["in Windows-1252", Buffer.from(sigilix, "latin1")],
  ["with a comment and a trailing comma", `// ours\n${sigilix.replace(/\n}$/, ",\n}")}`],
  ["in other letter case", sigilix.replace("pathFilters", "PathFilters").replace("assertive", " Assertive")],
])("sigilix.json takes effect %s", async (_, text) => {
  const config = await configOf({ "sigilix.json": text });
  expect(config.problems).toEqual([]);
  expect(config.settings).toMatchObject({
    subsystems: { dependencies: false, scanners: true },
    commands: { describe: { enabled: false }, improve: { enabled: true, instructions: "Be brief." } },
  });
  const file = config.forPath("out/keep.js");
  expect(file).toMatchObject({ ignored: false, strictness: "assertive", guidance: ["A café's shop."] });
  expect(file.personas).toContainEqual(
    expect.objectContaining({ name: "testing", instructions: ["Prefer tables."] }),
  );
  expect(rule(file, "no-alert")).toMatchObject({
    severity: "critical",
    check: { pattern: " alert\\(", flags: "i" },
  });
  expect(config.notCarriedOver.map(({ message }) => message)).toEqual([
    expect.stringContaining("`sensitivity`"),
    expect.stringContaining("`ahead` did not carry over"),
  ]);
});

test("OwlSight's rules take effect", async () => {
  const config = await configOf(OWLSIGHT);
  expect(config.problems).toEqual([]);
  expect(config.forPath("a.cs").rules.slice(-2)).toMatchObject([
    { id: "close-streams", title: "Close streams", severity: "critical", rationale: "They leak." },
    { id: "short-names", title: "Short names", severity: "medium" },
  ]);
});

test("Kodus's config, rules and memories take effect", async () => {
  const config = await configOf(KODUS);
  expect(config.problems).toEqual([]);
  expect(config.settings).toMatchObject({ maxComments: 4, pullRequests: { automatic: false } });
  expect(config.forPath("db/seed.sql")).toMatchObject({
    ignored: true,
    strictness: "chill",
    guidance: ["Logs: We log JSON."],
  });
  expect(config.forPath("a.ts").categories).not.toContain("performance");
  expect(rule(config.forPath("api/v1/a.js"), "paging")).toMatchObject({
    severity: "low",
    examples: { bad: ["all()"] },
  });
  expect(["api/v2/a", "v2/a"].map((path) => Boolean(rule(config.forPath(path), "paging")))).toEqual([
    true,
    false,
  ]);
  expect(config.notCarriedOver).toMatchObject([{ file: "kodus-config.yml", line: 4 }]);
});

test.each([
  ['{\n"profile": "chill"\n"guidance": 1}', 3],
  ['{\n"profile": "loud"}', 2],
  ["[".repeat(100_000), null],
])("broken file %# of another reviewer is a problem", async (text, line) => {
  expect((await configOf({ "sigilix.json": text })).problems).toMatchObject([
    { level: "error", file: "sigilix.json", line },
  ]);
});

test("beside a .tribunal folder, other reviewers' files are listed and not read", async () => {
  const config = await configOf({ ...SIGILIX, ".tribunal/config.yml": "" });
  expect([config.forPath("a.ts").guidance, config.problems]).toEqual([[], []]);
  expect(config.notCarriedOver).toMatchObject([{ file: "sigilix.json" }]);
});
