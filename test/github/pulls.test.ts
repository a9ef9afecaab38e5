import { expect, test } from "vitest";
import { addedLines } from "../../src/diff/file-diff.ts";
import { getCodeScanningReports } from "../../src/github/code-scanning.ts";
import { listFiles } from "../../src/github/files.ts";
import { hasWritePermission } from "../../src/github/permissions.ts";
import { getPull, listOpenPullsAt } from "../../src/github/pulls.ts";
import { getBranchTip, getRepository } from "../../src/github/repositories.ts";
import { numbered, scene } from "./scene.ts";

test("a fork's pull request is read, found by its head, and merged", async () => {
  const { api, shop } = await scene();
  const pull = await shop.openPull({
    files: { "new.js": "new\n" },
    fork: true,
    draft: true,
    labels: ["wip"],
  });
  expect(await getPull(api, pull.ref)).toMatchObject({
    number: 2,
    url: pull.url,
    state: "open",
    description: "",
    draft: true,
    labels: ["wip"],
    changedFiles: 1,
    headSha: pull.headSha,
    baseBranch: "main",
    author: { login: "outsider", isBot: false },
    repository: {
      ...shop.ref,
      isPrivate: true,
      hasIssues: true,
      cloneUrl: shop.cloneUrl,
      defaultBranch: "main",
    },
  });
  expect(await listOpenPullsAt(api, shop.ref, pull.headSha)).toEqual([pull.ref]);
  await pull.merge();
  expect(await getPull(api, pull.ref)).toMatchObject({ state: "merged" });
  expect(await listOpenPullsAt(api, shop.ref, pull.headSha)).toEqual([]);
});

test("a repository or branch that we cannot see is null", async () => {
  const { github, api, shop } = await scene();
  const hidden = github.createRepository("acme/.tribunal", { installed: false });
  expect(await getRepository(api, hidden.ref)).toBeNull();
  await hidden.addToInstallation();
  expect(await getRepository(api, hidden.ref)).toMatchObject({ repo: ".tribunal" });
  const tip = shop.commit({ "a.js": "a\n" }, { branch: "release/1#2" });
  expect(await getBranchTip(api, shop.ref, "release/1#2")).toBe(tip);
  expect(await getBranchTip(api, shop.ref, "gone")).toBeNull();
});

test("every file is listed with its lines, or with why it has none", async () => {
  const { api, shop } = await scene();
  shop.commit({ "run.sh": "run\n", "old.js": "moved\n", "gone.js": "gone\n" });
  const pull = await shop.openPull({
    files: {
      "café/my file.py": "++ one\n-- two",
      "cart.js": null,
      "basket.js": numbered({ 5: "five" }),
      "old.js": null,
      "new.js": "moved\n",
      "gone.js": null,
      "empty.js": "",
      "run.sh": { content: "run\n", mode: "100755" },
      "logo.png": Uint8Array.of(0, 1),
      "large.js": "a\n".repeat(20_001),
      "huge.js": "b".repeat(6e6),
    },
  });
  const { files, unlisted } = await listFiles(api, pull.ref, 9);
  const file = (name: string) => files.find(({ path }) => path === name)!;
  expect([files.length, unlisted]).toEqual([9, 0]);
  expect(addedLines(file("café/my file.py"))).toEqual([
    { line: 1, text: "++ one" },
    { line: 2, text: "-- two" },
  ]);
  expect(file("basket.js")).toMatchObject({
    status: "renamed",
    previousPath: "cart.js",
    absence: null,
    commentable: true,
  });
  expect(file("gone.js")).toMatchObject({ status: "removed", hunks: [{ lines: [{ oldLine: 1 }] }] });
  expect(["new.js", "empty.js", "run.sh"].map((name) => file(name).absence)).toEqual(
    ["renamed without changes", "empty file", "only its mode changed"].map((reason) => ({
      reason,
      unread: false,
    })),
  );
  for (const name of ["logo.png", "large.js", "huge.js"])
    expect(file(name)).toMatchObject({ absence: { unread: true }, commentable: false });
});

test("past 3,000 files the rest are counted", async () => {
  const { api, shop } = await scene();
  const files = Object.fromEntries(
    Array.from({ length: 3005 }, (_, index) => [`f${index}.js`, `${index}\n`]),
  );
  const pull = await shop.openPull({ files });
  const listed = await listFiles(api, pull.ref, (await getPull(api, pull.ref)).changedFiles);
  expect([new Set(listed.files.map(({ path }) => path)).size, listed.unlisted]).toEqual([3000, 5]);
  const whole = api.request("GET /repos/{owner}/{repo}/pulls/{number}", {
    ...pull.ref,
    mediaType: { format: "diff" },
  });
  await expect(whole).rejects.toMatchObject({ status: 406 });
});

test("write permission takes more than reading a public repository or triaging it", async () => {
  const { github, api } = await scene();
  const { ref } = github.createRepository("acme/site", {
    private: false,
    collaborators: { lead: "maintain", helper: "triage" },
  });
  const logins = ["maintainer", "lead", "author", "helper", "outsider", "other-app[bot]"];
  const answers = await Promise.all(logins.map((login) => hasWritePermission(api, ref, login)));
  expect(answers).toEqual([true, true, true, false, false, false]);
});

test("code scanning gives each tool's newest results for this head alone", async () => {
  const { api, pull } = await scene();
  const sarif = (name: string, text: string) => ({
    runs: [{ tool: { driver: { name } }, results: [{ message: { text } }] }],
  });
  const reports = async () =>
    (await getCodeScanningReports(api, pull.ref, pull.headSha))?.map((report) =>
      JSON.parse(Buffer.from(report.sarif).toString()),
    );
  expect(await getCodeScanningReports(api, pull.ref, pull.headSha)).toBeNull();
  pull.uploadSarif(sarif("Linter", "earlier"), "head");
  pull.uploadSarif(sarif("Linter", "naïve"), "head");
  pull.uploadSarif(sarif("Scanner", "merged"));
  expect(await reports()).toEqual([sarif("Linter", "naïve"), sarif("Scanner", "merged")]);
  await pull.push({ "new.js": "new\n" });
  expect(await reports()).toEqual([]);
});
