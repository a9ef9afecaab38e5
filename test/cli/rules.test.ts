import { readFileSync } from "node:fs";
import { describe, expect, it, onTestFinished } from "vitest";
import { tribunal } from "../support/cli.ts";
import { createRepository, type Files } from "../support/git.ts";
import { type ModelServerOptions, startModelServer } from "../support/model-server.ts";

const NO_DEBUG = `pattern: 'debug\\('
message: Remove the café's debugging call.
rationale: It slows the checkout.
severity: high
paths: ["src/**"]
examples:
  bad: [debug(1)]
  good: [info(1)]
`;
const MONEY =
  "---\nexamples:\n  bad: [total = 1.5]\n  good: [totalCents = 150]\n---\nHold money in whole cents.\n";

function repositoryWith(rules: Files) {
  const repository = createRepository();
  repository.write({ "src/a.js": "a();\n" });
  for (const [name, text] of Object.entries(rules)) repository.write({ [`.tribunal/rules/${name}`]: text });
  const run = (args: string, env = {}) =>
    tribunal(["rules", ...args.split(" ")], { cwd: repository.dir, env });
  return { ...repository, run };
}

async function modelThat(answer: ModelServerOptions["answer"]) {
  const server = await startModelServer({ answer });
  onTestFinished(() => server.close());
  return server;
}

describe("rules validate", () => {
  it("advises on a bare rule without refusing it", async () => {
    const { code, stdout } = await repositoryWith({ "no-debug.yml": NO_DEBUG, "bare.md": "Be kind." }).run(
      "validate",
    );
    expect(code).toBe(0);
    expect(stdout).toContain("Rule bare has no `rationale`");
    expect(stdout).toContain("2 valid rules, 0 errors, 4 warnings.");
  });

  it("names the file and line of an error, which also stops `rules test` from passing", async () => {
    const { run } = repositoryWith({ "broken.yml": "message: m\npattern: 'a(?=b)'\n" });
    for (const { code, stdout } of [await run("validate"), await run("test")]) {
      expect(code).toBe(2);
      expect(stdout).toMatch(/\.tribunal\/rules\/broken\.yml:2: error: .*lookahead/);
    }
  });
});

describe("rules explain", () => {
  it.each([
    ["UTF-16", Buffer.from(`\ufeff${NO_DEBUG.replaceAll("\n", "\r\n")}`, "utf16le")],
    ["a legacy code page", Buffer.from(NO_DEBUG, "latin1")],
  ])("shows a rule saved as %s", async (_, bytes) => {
    const { stdout } = await repositoryWith({ "no-debug.yml": bytes }).run("explain no-debug");
    expect(stdout).toContain("no-debug: Remove the café's debugging call");
    expect(stdout).toMatch(/Mode +enforce: posted, and blocks/);
  });

  it("says that a built-in rule is switched off, and offers the nearest id", async () => {
    const { run, write } = repositoryWith({});
    write({ ".tribunal/config.yml": "disabledRules: [focused-test]\n" });
    expect((await run("explain focused-test")).stdout).toContain("switches it off");
    expect(await run("explain focussed-test")).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("Did you mean focused-test?"),
    });
  });
});

describe("rules test", () => {
  it("passes the rules in the manual, and says which need a model", async () => {
    const manual = readFileSync(new URL("../../docs/rules.md", import.meta.url), "utf8");
    const files = [...manual.matchAll(/```yaml\n# \.tribunal\/rules\/(.*)\n([^`]*)/g)].map(
      ([, name, text]) => [name, text],
    );
    const money = /```markdown\n([^`]*)/.exec(manual)![1]!;
    const { code, stdout } = await repositoryWith({ ...Object.fromEntries(files), "money.md": money }).run(
      "test",
    );
    expect(code).toBe(0);
    expect(stdout).toMatch(/not run +money +No model is configured/);
    expect(stdout).toContain("3 passed");
  });

  it("fails for a wrong example, with precision and recall", async () => {
    const wrong = NO_DEBUG.replace("[debug(1)]", "[debug(1), trace(1), dump(1), log(1)]").replace(
      "info(1)",
      "debug(2)",
    );
    const { run } = repositoryWith({ "no-debug.yml": wrong });
    const text = await run("test");
    expect(text.code).toBe(1);
    expect(text.stdout).toContain("precision 50%, recall 25%");
    expect(text.stdout).toContain("bad example 2 did not match: trace(1)");
    expect(JSON.parse((await run("test no-debug --json")).stdout).rules).toMatchObject([
      { id: "no-debug", status: "failed", precision: 0.5, recall: 0.25 },
    ]);
  });

  it("asks the model about each plain-language example", async () => {
    const finding = { path: "example", line: 1, quote: "total = 1.5", title: "A float", severity: "high" };
    const model = await modelThat(({ prompt }) => ({
      json: { findings: prompt.includes("1.5") ? [finding] : [] },
    }));
    const { code, stdout } = await repositoryWith({ "money.md": MONEY }).run("test", model.env());
    expect(code).toBe(0);
    expect(stdout).toMatch(/passed +money +precision 100%, recall 100%/);
    expect(model.calls).toMatchObject(
      Array(2).fill({ step: "rule-test", prompt: expect.stringContaining("whole cents") }),
    );
  });

  it("is incomplete, not passed or failed, when the model fails", async () => {
    const model = await modelThat(() => ({ status: 401, message: "Wrong key." }));
    const { code, stdout } = await repositoryWith({ "money.md": MONEY }).run("test", model.env());
    expect(code).toBe(3);
    expect(stdout).toContain("1 incomplete.");
  });

  it("replays history, from the first commit, with secrets masked", async () => {
    const token = ["ghp", "R8x2LqP0vT5nW9cY3kM7bZ1hJ4sD6fG0aE2u"].join("_");
    const { run, commit } = repositoryWith({ "no-debug.yml": NO_DEBUG });
    const first = commit({ "src/a.js": "debug(1);\n", "docs/a.md": "debug(1)\n" });
    commit({ "src/b.js": "debug(2); // tribunal-ignore no-debug -- on purpose\n" });
    const last = commit({ "src/a.js": `debug(1);\ndebug("${token}");\n` }, "Trace the checkout");

    const all = await run("test --history 10 --json");
    expect(JSON.parse(all.stdout).history).toMatchObject({
      commits: 3,
      hits: [
        { sha: last, path: "src/a.js", line: 2 },
        { sha: first, path: "src/a.js", line: 1 },
      ],
    });
    expect(all.stdout).not.toContain(token);
    expect((await run("test --history 1")).stdout).toContain(
      `1 hit in 1 commit.\n${last.slice(0, 7)} Trace the checkout\n  src/a.js:2`,
    );
  });

  it.each(["0", "ten", "10001"])("refuses --history %s", async (count) => {
    expect(await tribunal(["rules", "test", "--history", count])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("from 1 to 10000"),
    });
  });
});
