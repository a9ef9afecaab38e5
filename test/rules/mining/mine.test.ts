import { describe, expect, it } from "vitest";
import { clusterFixes } from "../../../src/rules/mining/clusters.ts";
import { MAX_EDIT_LINES, MAX_LINE_BYTES, readFixingCommits } from "../../../src/rules/mining/history.ts";
import { isFixMessage, MESSAGE_FILTER } from "../../../src/rules/mining/messages.ts";
import { each, fixes, mine, RADIX, repositoryWith } from "./histories.ts";

const TWO = fixes("ts", RADIX.slice(0, 2));
const THREE = fixes("ts", RADIX);
const remaining = (count: number, line: string) => ({
  files: { "src/rest.ts": `${line}\n`.repeat(count) },
  message: "Add the rest",
});

describe("messages", () => {
  it.each([
    "fix(cart): radix",
    "FIXED the total",
    "[SHOP-12] Bugfix for paging",
    "Don't crash on an empty cart",
    "Prevent XSS in the preview",
    "Add missing await",
    "Fix date formatting for March",
    "🐛 paging",
    "Pass the radix\n\nFixes #12",
  ])("%j is a fix", (message) => {
    const [subject, ...body] = message.split("\n");
    expect(isFixMessage(subject!, body.join("\n"))).toBe(true);
    expect(message).toMatch(new RegExp(MESSAGE_FILTER, "i"));
  });

  it.each([
    "Add a prefix option",
    "Add fixtures and a debug flag",
    "Change the trace handler",
    "feat: handle refunds",
    "Fix typo",
    "fix: formatting",
    "fix: rename getUser",
    'Revert "Fix paging"',
  ])("%j is not", (subject) => expect(isFixMessage(subject, "")).toBe(false));
});

describe("independence", () => {
  it("counts a sweeping commit once", async () => {
    const all = (side: number) => Object.fromEntries(RADIX.map((pair, i) => [`f${i}.ts`, pair[side]!]));
    const sweep = [
      { files: all(0), message: "Add" },
      { files: all(1), message: "Fix every radix" },
    ];
    expect((await mine(repositoryWith(sweep))).candidates).toEqual([]);
    expect(
      (
        await mine(
          repositoryWith([...sweep, ...fixes("ts", each(["a", "b"], "parseInt(@)", "parseInt(@, 10)"))]),
        )
      ).candidates[0]?.support.occurrences,
    ).toBe(3);
  });

  it("counts a cherry-pick once, and its merge not at all", async () => {
    const repository = repositoryWith(TWO);
    repository.git("checkout", "--quiet", "-b", "release", "main~1");
    repository.git("cherry-pick", "-x", "main");
    repository.git("checkout", "--quiet", "main");
    repository.git("merge", "--no-ff", "-m", "Fix paging for the release", "release");
    expect(await mine(repository)).toMatchObject({ fixingCommits: 3, candidates: [] });
  });

  it("drops a reverted fix, until the revert is reverted", async () => {
    const repository = repositoryWith(THREE);
    repository.git("revert", "--no-edit", "HEAD");
    expect((await mine(repository)).candidates).toEqual([]);
    repository.git("revert", "--no-edit", "HEAD");
    expect((await mine(repository)).candidates[0]?.support.occurrences).toBe(3);
  });

  it("gains nothing from a fork", async () => {
    expect((await mine(repositoryWith(TWO), repositoryWith(TWO))).candidates).toEqual([]);
  });

  it.each(["test", "vendor/lib"])("ignores edits in %s", async (folder) => {
    expect((await mine(repositoryWith(fixes("ts", RADIX, "Fix it", folder)))).candidates).toEqual([]);
  });
});

describe("ranking", () => {
  it("raises confidence with authors and with repositories", async () => {
    const team = THREE.map((commit, index) => ({ ...commit, author: `author${index}` }));
    const runs = [
      await mine(repositoryWith(THREE)),
      await mine(repositoryWith(team)),
      await mine(repositoryWith(team.slice(0, 4)), repositoryWith(team.slice(4))),
    ];
    expect(runs.map(({ candidates }) => candidates[0]?.score.confidence)).toEqual([0.4, 0.663, 0.831]);
  });

  it("weighs severity, frequency and confidence", async () => {
    const unsafe = fixes("py", each(["a", "b", "c"], "yaml.load(@)", "yaml.safe_load(@)"), "Fix unsafe load");
    const { candidates } = await mine(repositoryWith([...unsafe, ...THREE]));
    expect(candidates.map(({ rule }) => [rule.severity, rule.class])).toEqual([
      ["high", "security"],
      ["medium", "reliability"],
    ]);
    expect(candidates[0]?.score.total).toBeCloseTo(0.45 * 0.75 + 0.35 * 0.367 + 0.2 * 0.4, 2);
  });
});

describe("today's code", () => {
  it("keeps a fault that remains in a few places, and counts them", async () => {
    const { candidates } = await mine(repositoryWith([...THREE, remaining(7, "use(parseInt(text));")]));
    expect(candidates.map(({ firesToday }) => firesToday)).toEqual([7]);
  });

  it("rejects a pattern that much of it matches", async () => {
    const pushes = fixes("ts", each(["a", "b", "c"], "@.push(x);", "@.unshift(x);"));
    expect(await mine(repositoryWith([...pushes, remaining(40, "list.push(item);")]))).toMatchObject({
      candidates: [],
      rejected: [{ pattern: "$A.push($B)", reason: expect.stringContaining("healthy") }],
    });
  });

  it("narrows such a pattern where the fixes have more in common", async () => {
    const pairs = each(["a", "b", "c"], "use(@.match(x).at(1));", "use(@.match(x)?.at(1));");
    const { candidates } = await mine(repositoryWith([...fixes("ts", pairs), remaining(40, "row.at(1);")]));
    expect(candidates.map(({ pattern }) => pattern)).toEqual(["$A.match($B).at($C)"]);
  });

  it("takes a few alike among many operator changes for chance, unless most such code was fixed", async () => {
    const operands = ["a.price", "b.price", "c.price", "d.size", "e.age", "f.rank", "g.mass"];
    const history = fixes("ts", each(operands, "use(@ < max);", "use(@ <= max);"));
    expect((await mine(repositoryWith([...history, remaining(5, "use(x.price < y);")]))).candidates).toEqual(
      [],
    );
    expect((await mine(repositoryWith(history))).candidates).toMatchObject([{ pattern: "$A.price < $B" }]);
  });

  it("recognises the rename of the project's own function", async () => {
    const calls = fixes("ts", each(["a", "b", "c"], "getUser(@);", "fetchUser(@);"));
    expect(await mine(repositoryWith([...calls, remaining(1, "function fetchUser(id) {}")]))).toMatchObject({
      candidates: [],
      rejected: [{ reason: "it is a rename" }],
    });
  });
});

it("rejects a change that is also made the other way", async () => {
  const pairs = [
    ...each(["a", "b", "c"], "Math.floor(@);", "Math.ceil(@);"),
    ...each(["d", "e"], "Math.ceil(@);", "Math.floor(@);"),
  ];
  expect(await mine(repositoryWith(fixes("ts", pairs)))).toMatchObject({
    candidates: [],
    rejected: [{ reason: "2 commits made the opposite change" }],
  });
});

it("masks secrets in examples and subjects", async () => {
  const token = ["ghp", "wWPw5k4aXcaT4fNP0UcnZwJUVFk6LO0pINUx"].join("_");
  const pairs = each(["a", "b", "c"], `log("${token}", parseInt(@));`, `log("${token}", parseInt(@, 10));`);
  const subject = `Fix login with ${"a ".repeat(35)}${token}`;
  const mining = await mine(repositoryWith(fixes("ts", pairs, subject)));
  expect(mining.candidates[0]?.rule.examples.bad).toHaveLength(3);
  expect(JSON.stringify(mining)).not.toContain(token.slice(0, 10));
});

it("reads CRLF, other scripts and quoted paths like plain ones", async () => {
  const pairs = RADIX.map((pair) => pair.map((code) => `\ufeffuse("é😀"); ${code}\r`));
  const { candidates } = await mine(repositoryWith(fixes("ts", pairs, "Fix it", "my café")));
  expect(candidates.map(({ rule }) => rule.fix)).toEqual(["parseInt($A, 10)"]);
});

describe("limits", () => {
  it("leaves out long edits and long lines", async () => {
    const pairs = [
      ["a();", "b();\n".repeat(MAX_EDIT_LINES).trim()],
      ["a();", "b();\n".repeat(MAX_EDIT_LINES + 1).trim()],
      ["a();", `b("${"x".repeat(MAX_LINE_BYTES * 400)}");`],
    ];
    const commits = await Array.fromAsync(readFixingCommits(repositoryWith(fixes("ts", pairs)).dir, "shop"));
    expect(commits.map(({ edits }) => edits.length)).toEqual([0, 0, 1]);
  });

  it("stops reading when memory is full, and says so", async () => {
    const commits = readFixingCommits(repositoryWith(THREE).dir, "shop");
    expect(await clusterFixes(commits, 1)).toMatchObject({ fixingCommits: 1, complete: false });
  });
});
