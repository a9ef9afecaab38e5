import * as fc from "fast-check";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { changedDependencies } from "../../../src/rules/evidence/changed-dependencies.ts";
import { dependencyFindings } from "../../../src/rules/evidence/dependencies.ts";
import { createOsvClient, OSV_TIMEOUT_MS } from "../../../src/rules/evidence/osv.ts";
import { PIN_FORMATS } from "../../../src/rules/evidence/pins/formats.ts";
import { compareVersions } from "../../../src/rules/evidence/versions.ts";
import { type KnownVulnerability, startOsvServer } from "../../support/osv-server.ts";
import { memorySnapshot } from "../../support/snapshot.ts";
import { change } from "./change.ts";

const json = (value: unknown) => JSON.stringify(value, null, 2);
const revisionsOf = (path: string, before, after) => ({
  base: memorySnapshot({ [path]: before }),
  head: memorySnapshot({ [path]: after }),
});
const filler = Object.fromEntries(["a", "b", "c", "d"].map((name) => [name, "1.0.0"]));

// In each file, VER goes from 1.0.0 to 1.2.3. Only one package is really pinned by it.
const FILES = [
  [
    "package.json",
    "npm",
    "@acme/pad",
    json({
      version: "VER",
      dependencies: { ...filler, "@acme/pad": "VER", loose: "^VER" },
      engines: { node: "VER" },
    }),
  ],
  [
    "web/package.json",
    "npm",
    "pad",
    JSON.stringify({ version: "VER", devDependencies: { other: "npm:pad@VER" } }),
  ],
  [
    "package-lock.json",
    "npm",
    "@acme/pad",
    json({
      version: "VER",
      packages: {
        "": { name: "shop", version: "VER" },
        web: { name: "web", version: "VER" },
        "node_modules/a/node_modules/@acme/pad": { version: "VER", dependencies: { b: "VER" } },
        "node_modules/c": { version: "VER", resolved: "git+ssh://acme.test/c" },
      },
    }),
  ],
  [
    "old/package-lock.json",
    "npm",
    "pad",
    json({
      dependencies: { a: { version: "1.0.0", requires: filler, dependencies: { pad: { version: "VER" } } } },
    }),
  ],
  [
    "pnpm-lock.yaml",
    "npm",
    "@acme/pad",
    "overrides:\n  x@VER: 2.0.0\npackages:\n\n  '@acme/pad@VER':\n    resolution: {}\n\nsnapshots:\n\n  '@acme/pad@VER(a@1.0.0)': {}\n",
  ],
  ["old/pnpm-lock.yaml", "npm", "pad", "packages:\n\n  /pad/VER_a@1.0.0:\n    dev: false\n"],
  [
    "yarn.lock",
    "npm",
    "@acme/pad",
    '"@acme/pad@^1.0.0", "@acme/pad@~1":\n  version "VER"\n\nc@acme/c:\n  version "VER"\n',
  ],
  [
    "berry/yarn.lock",
    "npm",
    "pad",
    '"other@npm:pad@^1":\n  version: VER\n\n"web@workspace:web":\n  version: VER\n',
  ],
  [
    "requirements/dev.txt",
    "PyPI",
    "left-pad",
    "# a==VER\r\n  Left_Pad[fast] == VER ; os_name == 'nt'\r\nb>=VER\r\nc==VER.*\r\n",
  ],
  [
    "pyproject.toml",
    "PyPI",
    "pad",
    '[project]\nversion = "VER"\ndependencies = ["pad==VER", "b>=VER"] # "c==VER"\n',
  ],
  [
    "poetry/pyproject.toml",
    "PyPI",
    "pad",
    '[tool.poetry.dependencies]\npython = "VER"\npad = { version = "VER" }\nb = "^VER"\n',
  ],
  ["poetry.lock", "PyPI", "pad", '[[package]]\nname = "Pad"\nversion = "VER"\ndescription = ""\n'],
  [
    "uv.lock",
    "PyPI",
    "pad",
    'name = "pad"\nversion = "VER"\nsource = { registry = "x" }\n\nname = "shop"\nversion = "VER"\nsource = { editable = "." }\n',
  ],
  [
    "go.mod",
    "Go",
    "acme.test/pad",
    "go VER\nrequire (\n\tacme.test/pad vVER // indirect\n\tacme.test/b vVER\n)\nreplace acme.test/b => ../b\nexclude acme.test/c vVER\n",
  ],
  [
    "fork/go.mod",
    "Go",
    "acme.test/fork",
    "require acme.test/b v1.0.0\nreplace acme.test/b => acme.test/fork vVER\n",
  ],
  [
    "Cargo.lock",
    "crates.io",
    "pad",
    'name = "pad"\nversion = "VER"\nsource = "registry+https://acme.test/crates.io-index"\n\nname = "shop"\nversion = "VER"\n',
  ],
  [
    "Cargo.toml",
    "crates.io",
    "pad",
    '[package]\nversion = "VER"\n[dependencies]\nb = "VER"\nx = { package = "pad", version = "=VER" }\n',
  ],
];

describe("changed dependencies", () => {
  test.each(FILES)("in %s, with and without the repository", async (path, ecosystem, name, template) => {
    const [before, after] = ["1.0.0", "1.2.3"].map((version) => template.replaceAll("VER", version));
    for (const revisions of [revisionsOf(path, before, after), null]) {
      const found = await changedDependencies(change(before!, after!, path), revisions);
      expect(found).toMatchObject([{ ecosystem, name, version: "1.2.3", path }]);
      expect(after!.split("\n")[found[0]!.line - 1]).toContain("1.2.3");
    }
  });

  test("in a UTF-16 file, for which git shows no patch", async () => {
    const file = { ...change("", "x\n", "requirements.txt")[0]!, hunks: [] };
    const revisions = revisionsOf(file.path, "a==1\n", Buffer.from("\ufeffa==1\r\npad==2.0\r\n", "utf16le"));
    expect(await changedDependencies([file], revisions)).toMatchObject([
      { name: "pad", version: "2.0", line: 2 },
    ]);
  });

  test("any lines can be read, and a pin points at its version", async () => {
    const line = fc.oneof(
      fc.string(),
      fc.constantFrom(...FILES.flatMap((file) => file[3]!.replaceAll("VER", "1.2.3").split("\n"))),
    );
    await fc.assert(
      fc.property(fc.array(line, { size: "medium" }), (lines) =>
        PIN_FORMATS.every(({ read }) =>
          read(lines).every(({ index, version }) => lines[index]!.includes(version)),
        ),
      ),
    );
  });

  test("versions are ordered by number, with pre-releases first", () => {
    const ordered = ["0.9", "1.0.0-rc.2", "1.0.0-rc.10", "1.0", "1.0.post1", "1.9.0", "1.10.0"];
    expect(ordered.toReversed().sort(compareVersions)).toEqual(ordered);
  });
});

describe("vulnerabilities", () => {
  const pad = { ecosystem: "PyPI", name: "pad", versions: ["2.1"] };
  const files = change("safe==1\n", "safe==2\npad==2.1\n", "requirements.txt");
  async function setUp(known: KnownVulnerability[] = [], options = {}) {
    const server = await startOsvServer(known, options);
    onTestFinished(server.close);
    const source = createOsvClient({ OSV_API_URL: server.url });
    return { server, find: (changed = files, signal?) => dependencyFindings(changed, null, source, signal) };
  }

  test("make one finding for a package, over all pages, with each flaw once", async () => {
    const { find } = await setUp(
      [
        { ...pad, id: "PYSEC-1", aliases: ["CVE-1"], fixed: ["2.2"] },
        {
          ...pad,
          id: "GHSA-1",
          aliases: ["CVE-1"],
          fixed: ["1.9", "3.1", "2.2"],
          severity: "HIGH",
          summary: "Injection",
        },
        { ...pad, id: "GHSA-2", fixed: ["2.10"], severity: "LOW" },
        { ...pad, id: "GHSA-3", severity: "CRITICAL", withdrawn: "2026-01-01T00:00:00Z" },
        { ...pad, id: "PYSEC-4" },
      ],
      { pageSize: 2 },
    );
    expect(await find()).toMatchObject([
      {
        line: 2,
        quote: "pad==2.1",
        title: "pad 2.1 has 3 known vulnerabilities",
        severity: "high",
        blocking: true,
        source: "dependency",
        tool: "OSV",
        message: [
          "Upgrade to 2.10 or later. No fix is known for 1 of them.\n",
          "- GHSA-1 (CVE-1, high, fixed in 2.2): Injection",
          "- PYSEC-4 (unrated)",
          "- GHSA-2 (low, fixed in 2.10)",
        ].join("\n"),
      },
    ]);
  });

  test("are reported in the manifest rather than in its lock file, and malware is critical", async () => {
    const { find } = await setUp([{ ...pad, id: "MAL-1" }]);
    const lock = change("", 'name = "pad"\nversion = "2.1"\n', "poetry.lock");
    expect(await find([...lock, ...files])).toMatchObject([
      { path: "requirements.txt", severity: "critical" },
    ]);
  });

  test("are asked for a thousand at a time, and not at all when no version is new", async () => {
    const { server, find } = await setUp([{ ...pad, id: "GHSA-1" }]);
    expect(
      await find([
        ...change("a==1\npad==2.1\nb==1\n", "pad==2.1 # moved\na==1\n", "requirements.txt"),
        ...change("", "pad==2.1\n"),
      ]),
    ).toEqual([]);
    expect(server.requests).toEqual([]);
    const many = Array.from({ length: 1000 }, (_, index) => `p${index}==1\n`).join("");
    expect(await find(change("", `${many}pad==2.1\n`, "requirements.txt"))).toMatchObject([
      { line: 1001, blocking: false },
    ]);
    expect(server.queries).toHaveLength(1001);
  });

  test.each([
    [503, {}, "it answered 503"],
    [200, { results: [{}] }, "unanswered"],
    [200, "a login page", "not in the expected form"],
  ])("an answer of %i %j is a failure, never a clean result", async (status, body, message) => {
    const { server, find } = await setUp();
    server.failure = [status, body];
    await expect(find()).rejects.toThrow(message);
  });

  test("silence ends at the time limit, or when the review is stopped", async () => {
    const { server, find } = await setUp();
    server.failure = "hang";
    await expect(find(files, AbortSignal.abort(new Error("superseded")))).rejects.toThrow(/^superseded$/);
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
    onTestFinished(() => void vi.useRealTimers());
    const outcome = expect(find()).rejects.toThrow("no answer within 10 seconds");
    await vi.advanceTimersByTimeAsync(OSV_TIMEOUT_MS);
    await outcome;
  });

  test("a password in OSV_API_URL is refused, because a failed call would show it in the review", () => {
    expect(() => createOsvClient({ OSV_API_URL: "http://user:word@127.0.0.1" })).toThrow(
      /^OSV_API_URL must not hold a user name or password\.$/,
    );
  });

  test("a wrong OSV_API_URL is named", () => {
    expect(() => createOsvClient({ OSV_API_URL: "osv" })).toThrow("OSV_API_URL must be a URL");
  });
});
