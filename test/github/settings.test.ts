import { generateKeyPairSync } from "node:crypto";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import * as fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { UsageError } from "../../src/errors.ts";
import { MAX_KEY_BYTES } from "../../src/github/private-key.ts";
import { parsePullUrl, parseRepositoryName } from "../../src/github/refs.ts";
import { readGitHubHost, readGitHubSettings } from "../../src/github/settings.ts";

const { privateKey, publicKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
const pem = privateKey.export({ type: "pkcs1", format: "pem" }).toString();
const pkcs8 = privateKey.export({ type: "pkcs8", format: "pem" }).toString();
const dir = mkdtempSync(join(tmpdir(), "keys-"));
afterAll(() => rmSync(dir, { recursive: true }));

function saved(name: string, content: string | Buffer) {
  writeFileSync(join(dir, name), content);
  return join(dir, name);
}

test.each([
  ["as downloaded", pem],
  ["as PKCS 8", pkcs8],
  ["with literal \\n", pem.replaceAll("\n", "\\n")],
  ["quoted, with literal \\r\\n", `"${pem.replaceAll("\n", "\\r\\n")}"`],
  ["on one line", pem.replaceAll("\n", " ")],
  ["in base64", btoa(pem)],
  ["in wrapped base64", btoa(pem).replace(/.{76}/g, "$&\n")],
  ["as a path", saved("plain.pem", pem)],
  [
    "as a path to UTF-16 with CRLF",
    saved("windows.pem", Buffer.from(`\ufeff${pem.replaceAll("\n", "\r\n")}`, "utf16le")),
  ],
])("a private key is accepted %s", (_, value) => {
  for (const variable of ["GITHUB_PRIVATE_KEY", "GITHUB_PRIVATE_KEY_PATH"])
    expect(readGitHubSettings({ GITHUB_APP_ID: "12", [variable]: value }).app).toEqual({
      id: 12,
      privateKey: pkcs8,
    });
});

test.each([
  ["cut off", pem.split("\n")[0]!, /not a complete/],
  ["damaged", pem.replace(/\n.*\n/, "\n"), /not a complete/],
  ["public", publicKey.export({ type: "spki", format: "pem" }).toString(), /not a complete/],
  [
    "of another kind",
    generateKeyPairSync("ed25519").privateKey.export({ type: "pkcs8", format: "pem" }).toString(),
    /not an RSA/,
  ],
  ["one line of the key", pem.split("\n")[1]!, /neither a private key nor the path/],
  ["a folder", dir, /folder/],
  ["an empty file", saved("empty.pem", ""), /holds no complete/],
  ["too large a file", saved("large.pem", pem.padEnd(MAX_KEY_BYTES + 1)), /over 64 KB/],
])("a private key that is %s is refused with a remedy, and not shown", (_, value, cause) => {
  const read = () => readGitHubSettings({ GITHUB_APP_ID: "12", GITHUB_PRIVATE_KEY: value });
  expect(read).toThrow(cause);
  expect(read).toThrow(/^GITHUB_PRIVATE_KEY .*Generate one/);
  expect(read).not.toThrow(value);
});

test.each([
  [{ GITHUB_APP_ID: "12" }, /Set GITHUB_PRIVATE_KEY or/],
  [{ GITHUB_PRIVATE_KEY: pem }, /Set GITHUB_APP_ID/],
  [{ GITHUB_APP_ID: "tribunal" }, /GITHUB_APP_ID must be the number/],
  [{ GITHUB_TOKEN: "Bearer abc" }, /GITHUB_TOKEN must be the token alone/],
  [{ GITHUB_API_URL: "https://github.com" }, /must be the API's address/],
  [{ GITHUB_API_URL: "https://acme.ghe.com" }, /must be the API's address/],
  [{ GITHUB_API_URL: "https://me@git.example.com/api/v3" }, /must not hold a user name/],
  [{ GITHUB_API_URL: "git.example.com" }, /must be a URL/],
])("wrong settings name the variable (%#)", (environment, message) => {
  expect(() => readGitHubSettings(environment)).toThrow(message);
});

test.each([
  [undefined, "https://api.github.com/graphql", "https://github.com"],
  ["https://api.acme.ghe.com/", "https://api.acme.ghe.com/graphql", "https://acme.ghe.com"],
  [
    "https://git.example.com:8443/api/v3/",
    "https://git.example.com:8443/api/graphql",
    "https://git.example.com:8443",
  ],
])("the other addresses follow from %s", (GITHUB_API_URL, graphqlUrl, webUrl) => {
  expect(readGitHubHost({ GITHUB_API_URL })).toMatchObject({ graphqlUrl, webUrl });
});

const host = readGitHubHost({});

test("a pull request's URL is read as people copy it", async () => {
  const name = fc.stringMatching(/^[a-zA-Z0-9][\w-]{0,20}$/);
  const start = fc.constantFrom("https://github.com", " https://www.GitHub.com", "github.com");
  const end = fc.constantFrom("", "/", "/files#diff-1", "?w=1", "#discussion_r1", ".diff", "\n");
  await fc.assert(
    fc.property(start, name, name, fc.integer({ min: 1 }), end, (before, owner, repo, number, after) => {
      const url = `${before}/${owner}/.${repo}/pull/${number}${after}`;
      expect(parsePullUrl(url, host)).toEqual({ owner, repo: `.${repo}`, number });
    }),
  );
});

test("anything else is a usage error", async () => {
  expect(() => parsePullUrl("https://git.example.com/acme/shop/pull/1", host)).toThrow(/Set GITHUB_API_URL/);
  for (const path of ["acme/shop", "acme/shop/issues/1", "acme/shop/pull/0", "acme/shop/pull/1x"])
    expect(() => parsePullUrl(`https://github.com/${path}`, host)).toThrow(/OWNER\/REPO\/pull\/NUMBER/);
  await fc.assert(
    fc.property(fc.string(), (text) => void expect(() => parsePullUrl(text, host)).toThrow(UsageError)),
  );
  expect(parseRepositoryName(" acme/shop.js ")).toEqual({ owner: "acme", repo: "shop.js" });
  for (const text of ["acme", "acme/..", "acme/shop/more"])
    expect(() => parseRepositoryName(text)).toThrow(UsageError);
});
