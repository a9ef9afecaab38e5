import { existsSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { loadWorkingConfig } from "../../src/cli/local-config.ts";
import { GREPTILE, KODUS, OWLSIGHT, SIGILIX } from "../config/peer-files.ts";
import { tribunal } from "../support/cli.ts";
import { createRepository, type Files, temporaryFolder } from "../support/git.ts";

const ROOT = ".tribunal/config.yml";

function checkout(files: Files) {
  const repository = createRepository();
  repository.write(files);
  const run = (...args: string[]) => tribunal(args, { cwd: repository.dir });
  const load = async () => (await loadWorkingConfig({}, { directory: repository.dir })).config;
  return {
    ...repository,
    run,
    load,
    read: (path: string) => readFileSync(join(repository.dir, path), "utf8"),
  };
}

describe("config", () => {
  test("validate passes warnings, and exits 2 on errors in config, rules and personas", async () => {
    const { run, write } = checkout({ [ROOT]: "strictnes: chill" });
    expect(await run("config", "validate")).toMatchObject({
      code: 0,
      stdout: expect.stringContaining(`${ROOT}:1: warning:`),
    });
    write({
      [ROOT]: "contextFiles: [gone.md]",
      ".tribunal/rules/a.yml": "message: x",
      ".tribunal/personas/b.md": "",
    });
    expect(await run("config", "validate")).toMatchObject({
      code: 2,
      stdout: expect.stringContaining("3 files: 3 errors"),
    });
  });

  test("show gives a file's values with their origins, the central repository's included", async () => {
    const central = checkout({ "shop/config.yml": "\nmax-comments: 7\nguidance: Ours" });
    const { dir, git } = checkout({
      [ROOT]: "ignore:\n  - a/\n  - '*.snap'\nguidance: Root",
      "api/.tribunal/config.yml": "strictness: chill\npersonas:\n  dx: false",
    });
    git("remote", "add", "origin", "git@example.com:acme/shop.git");
    const { stdout } = await tribunal(["config", "show", "x.snap", "--json", "--central", central.dir], {
      cwd: join(dir, "api"),
    });
    expect(JSON.parse(stdout).values).toEqual(
      expect.arrayContaining([
        { key: "maxComments", value: 7, from: "central:shop/config.yml:2" },
        { key: "maxFiles", value: 3000, from: "default" },
        { key: "guidance", value: "Ours", from: "central:shop/config.yml:3" },
        { key: "guidance", value: "Root", from: `${ROOT}:4` },
        { key: "ignored", value: true, from: `${ROOT}:3` },
        { key: "strictness", value: "chill", from: "api/.tribunal/config.yml:1" },
        { key: "personas.dx.enabled", value: false, from: "api/.tribunal/config.yml:3" },
      ]),
    );
  });

  test("show lists what did not carry over, and prints no escape sequence", async () => {
    const { stdout } = await checkout({ "sigilix.json": '{ "\\u001b[2Jtone": 1 }' }).run("config", "show");
    expect(stdout).toMatch(/Not carried over\n {2}sigilix.json:1: `tone`/);
    expect(stdout).not.toContain("\u001b");
  });

  test("wrong calls exit 2 with the cause", async () => {
    const { run } = checkout({});
    const results = await Promise.all([
      tribunal(["config", "validate"], { cwd: temporaryFolder() }),
      run("config", "show", "../elsewhere"),
      run("config", "show", "--central", "nowhere"),
    ]);
    const causes = ["not in a git repository", "outside the repository", "not the root of a git checkout"];
    expect(results).toMatchObject(
      causes.map((cause) => ({ code: 2, stderr: expect.stringContaining(cause) })),
    );
  });
});

describe("init", () => {
  test("fits a monorepo, with a config that validates", async () => {
    const paths = [
      "biome.json",
      "docs/architecture.md",
      "apps/web/package.json",
      "apps/web/app/(auth)/x/__generated__/types.ts",
      "apps/web/src/authors/list.ts",
      "apps/web/src/auth/session.ts",
      "apps/web/test/auth/session.test.ts",
      "services/billing/go.mod",
      "services/billing/charge.go",
      "services/billing/charge.pb.go",
      "services/billing/openapi.yaml",
      "services/billing/vendor/lib/auth/lib.go",
      "prompts/architecture.md",
    ];
    const { run, load, read } = checkout(Object.fromEntries(paths.map((path) => [path, ""])));
    expect((await run("init")).code).toBe(0);
    expect(await run("config", "validate")).toMatchObject({
      code: 0,
      stdout: "Checked 3 files: 0 errors, 0 warnings.\n",
    });
    const { forPath } = await load();
    expect(paths.filter((path) => forPath(path).ignored)).toEqual([paths[3], paths[9], paths[11]]);
    expect(paths.filter((path) => forPath(path).strictness === "assertive")).toEqual([
      paths[5],
      ...paths.slice(7, 12),
    ]);
    const context = (path: string) => forPath(path).contextFiles.map((file) => file.path);
    expect([context(paths[4]!), context(paths[8]!)]).toEqual([[paths[1]], [paths[1], paths[10]]]);
    expect(forPath("a.ts").guidance[0]).toMatch(/TypeScript and Go.*apps\/web and services\/billing.*Biome/);
    expect(read(ROOT)).toMatch(/^# /);
  });

  test("converts other reviewers' files to a config with the same effect", async () => {
    const { run, load } = checkout({ ...GREPTILE, ...SIGILIX, ...OWLSIGHT, ...KODUS });
    const effect = async () => {
      const { settings, forPath, problems } = await load();
      const files = ["lib/a.ts", "lib/old/a.ts", "attic/a", "api/v2/a", "out/keep.js", "out/a"]
        .map(forPath)
        .map((file) => ({
          ...file,
          rules: Object.fromEntries(file.rules.map(({ file: _, ...rule }) => [rule.id, rule])),
        }));
      return { settings, files, problems };
    };
    const before = await effect();
    expect((await run("init")).stdout).toMatch(
      /\.tribunal\/rules\/no-alert\.yml.*Not carried over.*sensitivity/s,
    );
    expect(await effect()).toEqual(before);
  });

  test("overwrites only with --force, and otherwise writes nothing at all", async () => {
    const { dir, run, read } = checkout({ ".tribunal/config.yaml": "maxFiles: 7", "auth/a.py": "" });
    expect(await run("init")).toMatchObject({ code: 2, stderr: expect.stringContaining("--force") });
    expect([read(".tribunal/config.yaml"), existsSync(join(dir, "auth/.tribunal"))]).toEqual([
      "maxFiles: 7",
      false,
    ]);
    expect((await run("init", "--force")).code).toBe(0);
    expect(read(".tribunal/config.yaml")).toContain("Python");
  });

  test("never writes through a link", async () => {
    const { dir, run } = checkout({});
    const outside = temporaryFolder();
    symlinkSync(outside, join(dir, ".tribunal"));
    expect([(await run("init", "--force")).code, readdirSync(outside)]).toEqual([2, []]);
  });
});
