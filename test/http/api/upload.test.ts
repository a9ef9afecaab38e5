import { once } from "node:events";
import { request } from "node:http";
import { json } from "node:stream/consumers";
import { ESLint } from "eslint";
import { expect, test } from "vitest";
import { MAX_TOOLS } from "../../../src/http/api/split-report.ts";
import { MAX_REPORT_BYTES } from "../../../src/rules/evidence/scanner-report.ts";
import { moveRepository } from "../../../src/store/move-repository.ts";
import { scannerReportsFor } from "../../../src/store/scanner-reports.ts";
import { apiOf, startProcess, UPLOAD_TOKEN } from "../../support/api.ts";
import { testStore } from "../../support/database.ts";
import { claim, ORDERS } from "../../support/script.ts";
import { ADMIN_TOKEN, startTribunal, threadsOf } from "../../support/tribunal.ts";

const SHA = "a".repeat(40);
const routeFor = (sha: string) => `POST /sarif?repository=Acme/Shop&sha=${sha}`;
const locations = [
  { physicalLocation: { artifactLocation: { uri: "src/orders.js" }, region: { startLine: 1 } } },
];

const sarif = (messagesByTool: Record<string, string[]>) =>
  JSON.stringify({
    version: "2.1.0",
    runs: Object.entries(messagesByTool).map(([name, messages]) => ({
      tool: { driver: { name } },
      results: messages.map((text) => ({ ruleId: "rule", level: "error", message: { text }, locations })),
    })),
  });

async function startUploads() {
  const service = await startProcess("web");
  const { db } = await testStore(service.environment);
  const stored = async (repository = "acme/shop") =>
    (await scannerReportsFor(db, repository, SHA))
      .flatMap(({ results }) => results.map(({ message }) => message))
      .sort();
  return { service, db, api: apiOf(service), stored };
}

test("ESLint's report, uploaded after the review, adds its finding alone and asks no model", async () => {
  const { open, settle, service, model, shop } = await startTribunal({
    script: { logic: [claim()] },
    env: { TRIBUNAL_UPLOAD_TOKEN: UPLOAD_TOKEN },
  });
  const code = "export const isFree = (price) => price == 0;\n";
  const pull = await open({ files: { "src/orders.js": ORDERS, "src/free.js": code } });
  const eslint = new ESLint({ overrideConfigFile: true, overrideConfig: { rules: { eqeqeq: "error" } } });
  const report = JSON.stringify(await eslint.lintText(code, { filePath: "src/free.js" }));
  const calls = model.calls.length;
  const upload = () => settle(apiOf(service, UPLOAD_TOKEN)(routeFor(pull.headSha), report));

  expect(await upload()).toEqual({
    status: 202,
    json: { tools: [{ name: "eslint", results: 1 }], pullNumbers: [pull.number] },
  });
  expect(threadsOf(pull).map(({ path }) => path)).toEqual(["src/orders.js", "src/free.js"]);
  const posts = pull.reviews.length;
  await upload();
  expect([threadsOf(pull).length, pull.reviews.length, model.calls.length]).toEqual([2, posts, calls]);
  expect(shop.checkRuns.at(-1)).toMatchObject({ conclusion: "failure" });

  const api = apiOf(service);
  expect((await api("/reviews")).json.items.map(({ trigger }: any) => trigger)).toEqual([
    "upload",
    "upload",
    "opened",
  ]);
  expect((await api("/audit?limit=1")).json.items).toMatchObject([
    { actor: "upload token", action: "report.uploaded", detail: `1 result of eslint for ${pull.headSha}` },
  ]);
});

test("an upload starts no review of an old head, a closed pull request or one that was left out", async () => {
  const { open, settle, service } = await startTribunal();
  const pullsFor = async (sha: string) =>
    (await settle(apiOf(service)(routeFor(sha), sarif({ Semgrep: ["Flaw"] })))).json.pullNumbers;
  const pull = await open();
  const oldHead = pull.headSha;
  await settle(pull.push({ "src/b.js": "b();\n" }));
  expect(await pullsFor(oldHead)).toEqual([]);
  await settle(pull.close());
  expect(await pullsFor(pull.headSha)).toEqual([]);

  const draft = await open({ draft: true, files: { "src/orders.js": `${ORDERS}// draft\n` } });
  expect(await pullsFor(draft.headSha)).toEqual([]);
  await settle(draft.comment("/review"));
  expect(threadsOf(draft)).toMatchObject([{ body: expect.stringContaining("Flaw") }]);
});

test("a pull request that only a command made known is reviewed again too", async () => {
  const { open, settle, service } = await startTribunal();
  const pull = await open({ webhook: false });
  await settle(pull.comment("/review"));
  await settle(apiOf(service)(routeFor(pull.headSha), sarif({ Semgrep: ["Flaw"] })));
  expect(threadsOf(pull)).toHaveLength(1);
});

test("a file is read from its bytes, whatever its label and encoding", async () => {
  const { api, stored } = await startUploads();
  const types = [
    "application/x-www-form-urlencoded",
    "application/json",
    "text/plain; charset=utf-8",
    "sarif",
    "",
  ];
  const encodings = [
    (text: string) => Buffer.from(`\ufeff${text}\r\n`),
    (text: string) => Buffer.from(`\ufeff${text}`, "utf16le"),
    (text: string) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
    (text: string) => Buffer.from(text, "latin1"),
  ];
  for (const type of types) {
    for (const [index, encode] of encodings.entries()) {
      const message = `Größe ${index} ${type}.`;
      await api(
        routeFor(SHA.toUpperCase()),
        encode(sarif({ Semgrep: [message] })),
        type ? { "content-type": type } : {},
      );
      expect(await stored()).toEqual([message]);
    }
  }
});

test("an upload replaces the same tool's in its category, even with nothing, and is stored masked", async () => {
  const { api, stored } = await startUploads();
  await api(routeFor(SHA), sarif({ Semgrep: ["first"], CodeQL: ["kept"] }));
  await api(`${routeFor(SHA)}&category=web`, sarif({ Semgrep: ["web"] }));
  expect(await stored()).toEqual(["first", "kept", "web"]);
  await api(routeFor(SHA), sarif({ " semgrep": [] }));
  expect(await stored()).toEqual(["kept", "web"]);

  const token = ["ghp", "wWPw5k4aXcaT4fNP0UcnZwJUVFk6LO0pINUx"].join("_");
  await api(routeFor(SHA), sarif({ CodeQL: [`Found ${token}`] }));
  expect(await stored()).toEqual(["Found [masked]", "web"]);
});

test("a bad upload is refused with its cause, and the earlier one stays", async () => {
  const { api, stored } = await startUploads();
  expect((await api(routeFor(SHA), sarif({ Semgrep: ["kept"] }).padEnd(MAX_REPORT_BYTES))).status).toBe(202);
  const tooMany = Object.fromEntries(
    Array.from({ length: MAX_TOOLS + 1 }, (_, index) => [`tool${index}`, []]),
  );
  for (const [body, error] of [
    [undefined, "it is empty"],
    ["report.sarif", "it is not JSON"],
    [sarif({}), "has no runs"],
    [sarif({ Semgrep: [] }).replace(',"results":[]', ""), "the scanner did not finish"],
    [sarif(tooMany), "more than 20 tools"],
  ] as const) {
    expect(await api(routeFor(SHA), body)).toEqual({
      status: 400,
      json: { error: expect.stringContaining(error) },
    });
  }
  expect((await api(routeFor("aaaaaaa"), "[]")).json.error).toBe("sha must be the commit's full SHA.");
  expect(await stored()).toEqual(["kept"]);
});

test("an upload past the limit is refused by its length alone", async () => {
  const { service } = await startUploads();
  // No body is sent: the refusal closes the connection, and a write could fail before the answer is read.
  const upload = request(`${service.url}/api/v1/sarif?repository=acme/shop&sha=${SHA}`, {
    method: "POST",
    headers: { authorization: `Bearer ${ADMIN_TOKEN}`, "content-length": MAX_REPORT_BYTES + 1 },
  });
  upload.flushHeaders();
  const [response] = await once(upload, "response");
  expect([response.statusCode, await json(response)]).toEqual([
    413,
    { error: expect.stringContaining("20 MB") },
  ]);
  upload.destroy();
});

test("a report follows its repository to a new name", async () => {
  const { api, db, stored } = await startUploads();
  await api(routeFor(SHA), sarif({ Semgrep: ["kept"] }));
  await moveRepository(db, { from: "acme/shop", to: "acme/store", actor: "maintainer" });
  expect([await stored(), await stored("acme/store")]).toEqual([[], ["kept"]]);
});
