import { createHash, generateKeyPairSync } from "node:crypto";
import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { findSecrets, maskSecrets } from "../../../src/rules/evidence/secrets.ts";
import { change } from "./change.ts";

const noise = (length: number, seed = "") =>
  createHash("sha512").update(seed).digest("base64").replace(/\W/g, "").slice(0, length);
const TOKEN = ["ghp", noise(36)].join("_");
const PASSWORD = ["Tr0ub4", "dor!3x"].join("");
const pem = (options = {}) =>
  generateKeyPairSync("rsa", { modulusLength: 1024 }).privateKey.export({
    type: "pkcs1",
    format: "pem",
    ...options,
  }) as string;
const KEY = pem();
const bodyOf = (key: string) => key.split("\n").filter((line) => /^[\w+/=]{8,}$/.test(line));

describe("an added secret", () => {
  const awsId = ["AKIA", noise(16).toUpperCase()].join("");
  test.each([
    [`const token = "${TOKEN}";`, TOKEN, "GitHub Token"],
    [`use("${TOKEN}"); // secretlint-disable-line`, TOKEN, "GitHub Token"],
    [`id = "${awsId}"`, awsId, "AWS Access Key ID"],
    [`aws_secret_access_key = ${noise(40)}`, noise(40), "AWS Secret Access Key"],
    [`postgres://shop:${noise(12)}@db.acme.test/shop`, noise(12), "PostgreSQL connection string"],
    [`https://${noise(40)}:x-oauth-basic@acme.test/shop`, noise(40), "basic auth credential"],
    [`password=${PASSWORD}`, PASSWORD, "password"],
    [`DB_PASSWORD=${"hunter2".repeat(2)}`, "hunter2hunter2", "password"],
    [`const dbPassword: string = '${PASSWORD}';`, PASSWORD, "password"],
    [`{ "password": "${PASSWORD}" }`, PASSWORD, "password"],
    [`"Server=db;Pwd=${PASSWORD};Pooling=true"`, PASSWORD, "password"],
    [`//registry.acme.test/:_authToken=${noise(30)}`, noise(30), "key or token"],
  ])("case %# blocks, on its line, and shows in no field", async (line, secret, kind) => {
    const scan = await findSecrets(change("one\ntwo\n", `one\n${line}\ntwo\n`));
    expect(scan.findings).toMatchObject([
      {
        line: 2,
        severity: "critical",
        blocking: true,
        source: "secret",
        title: `Secret in the code: ${kind}`,
      },
    ]);
    expect(scan.findings[0]!.quote).toBe(line.replace(secret, "[masked]"));
    expect(JSON.stringify(scan)).not.toContain(secret);
    expect(scan.mask(`It leaks ${secret}.`)).toBe("It leaks [masked].");
    expect(await maskSecrets(line)).toBe(line.replace(secret, "[masked]"));
  });

  test.each([
    "password = request.form.password2",
    "password = sha256(input1)",
    "password: Uint8Array",
    "connect(password=password2)",
    'password: "${DB_PASSWORD_2}"',
    'password = "changeme123"',
    'password: "Must have 8 characters"',
    'RESET_PASSWORD = "reset-password-v2"',
    "PASSWORD=<your-password-1>",
    'secret: "shop-tls-certificate-2024"',
    "postgres://shop:postgres@localhost:5432/shop",
    "SLACK_TOKEN=xoxb-your-token-here",
    "account_id = 123456789012",
    `if (pem.startsWith("-----BEGIN PRIVATE KEY-----")) return parseUnencryptedPrivateKeyFromPortableTextFormat(pem);`,
    `"integrity": "sha512-${noise(70)}=="`,
    `-----BEGIN CERTIFICATE-----\n${noise(64)}\n-----END CERTIFICATE-----`,
  ])("%s is none", async (line) => {
    const files = change("", `${line}\n`);
    expect(await findSecrets(files)).toMatchObject({ findings: [], maskedFiles: files });
  });

  test.each(["test/login.ts", "README.md"])(
    "in %s a password is only masked, but a token is reported",
    async (path) => {
      const scan = await findSecrets(change("", `password = "${PASSWORD}"\n${TOKEN}\n`, path));
      expect(scan.findings.map((finding) => finding.line)).toEqual([2]);
      expect(JSON.stringify(scan)).not.toContain(PASSWORD);
    },
  );

  test("a plain word counts in a settings file", async () => {
    const line = `password: ${"summer"}2024\n`;
    expect((await findSecrets(change("", line, "db.yml"))).findings).toHaveLength(1);
    expect((await findSecrets(change("", line, "db.ts"))).findings).toHaveLength(0);
  });
});

describe("masking", () => {
  test("covers removed lines, context lines and repeats in other files, and reports none of them", async () => {
    const kept = `password = "${PASSWORD}"\n`;
    const scan = await findSecrets([
      ...change(`${kept}${TOKEN}\n`, `${kept}x\n`),
      ...change("", `log("${PASSWORD}")\n`, "b.ts"),
    ]);
    expect(scan.findings).toEqual([]);
    expect(scan.maskedFiles.flatMap((file) => file.hunks[0]!.lines.map((line) => line.text))).toEqual([
      'password = "[masked]"',
      "[masked]",
      "x",
      'log("[masked]")',
    ]);
  });

  const encrypted = pem({ cipher: "aes-128-cbc", passphrase: "phrase" });
  const short = generateKeyPairSync("ed25519").privateKey.export({ type: "pkcs8", format: "pem" }) as string;
  test.each([
    ["plain", KEY, KEY],
    ["encrypted", encrypted, encrypted],
    ["short", short, short],
    ["indented", KEY, KEY.replace(/^/gm, "      ")],
    ["in JSON", KEY, JSON.stringify({ private_key: KEY })],
    ["in joined strings", KEY, KEY.replace(/^(.+)$/gm, '  "$1\\n" +')],
  ])("a private key that is %s is one finding, and no line of it shows", async (_, key, text) => {
    const scan = await findSecrets(change("", `first\n${text}\nlast\n`));
    expect(scan.findings).toMatchObject([{ line: 2, title: "Secret in the code: private key" }]);
    for (const line of bodyOf(key))
      expect(JSON.stringify(scan) + (await maskSecrets(text))).not.toContain(line);
    expect(scan.maskedFiles[0]!.hunks[0]!.lines.at(-1)).toMatchObject({
      text: "last",
      newLine: text.split("\n").length + 2,
    });
  });

  test("covers a key of which a hunk shows only a part", async () => {
    const lines = KEY.split("\n");
    for (let at = 0; at < lines.length; at++) {
      const shown = JSON.stringify(await findSecrets(change(KEY, lines.toSpliced(at, 0, "").join("\n"))));
      for (const line of bodyOf(KEY)) expect(shown).not.toContain(line);
    }
  });

  test("a replaced key is reported on its first new line", async () => {
    const next = pem();
    const scan = await findSecrets(change(KEY, next));
    expect(scan.findings.map((finding) => finding.line)).toEqual([2]);
    for (const line of bodyOf(KEY + next)) expect(JSON.stringify(scan)).not.toContain(line);
  });

  test("keeps the number of lines and hides the secrets, whatever surrounds them", async () => {
    const piece = fc.oneof(
      fc.string(),
      fc.constantFrom(TOKEN, KEY, `password="${PASSWORD}"`, "\n", "\r\n", "é"),
    );
    await fc.assert(
      fc.asyncProperty(fc.array(piece), async (pieces) => {
        const text = pieces.join(" ");
        const masked = await maskSecrets(text);
        expect(masked.split("\n")).toHaveLength(text.split("\n").length);
        for (const secret of [TOKEN, PASSWORD, ...bodyOf(KEY)]) expect(masked).not.toContain(secret);
      }),
    );
  });

  test("lets other work run during a large scan, and leaves no performance marks", async () => {
    const [file] = change("", "const value = compute(input);\n".repeat(100));
    let ran = false;
    setImmediate(() => {
      ran = true;
    });
    await findSecrets(Array(100).fill(file));
    expect(ran).toBe(true);
    expect(performance.getEntriesByType("mark")).toEqual([]);
  });
});
