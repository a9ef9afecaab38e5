import * as fc from "fast-check";
import { expect, test } from "vitest";
import { memoryLogging } from "./support/logging.ts";

const filler = "a1B2c3D4".repeat(4);
const pem = (word) => `-----${word} RSA PRIVATE KEY-----`;

test.each([
  [`token ${["ghs", filler].join("_")} failed`, "token [redacted] failed"],
  [`${["ghs", "123", `eyJ${filler}.${filler}.${filler}`].join("_")}!`, "[redacted]!"],
  [["sk", "ant", filler].join("-"), "[redacted]"],
  [`eyJ${filler}.${filler}.${filler}`, "[redacted]"],
  [`Authorization: Basic ${filler}==`, "Authorization: Basic [redacted]"],
  ["postgres://user:p@ss@db/name", "postgres://user:[redacted]@db/name"],
  ["https://host/v1?key=abc&page=2", "https://host/v1?key=[redacted]&page=2"],
  [`${pem("BEGIN")}\n${filler}\n${pem("END")} is wrong`, "[redacted] is wrong"],
  [
    "http://localhost:8000/setup risk-assessment-for-everyone",
    "http://localhost:8000/setup risk-assessment-for-everyone",
  ],
])("a secret is known by its shape: case %#", (text, expected) => {
  const { log, lines } = memoryLogging();
  log.error({ err: new Error(text) }, text);
  expect(lines).toMatchObject([{ level: "error", msg: expected, err: { message: expected } }]);
});

test("a secret is known by its field's name at any depth, and counts of tokens are kept", () => {
  const { log, lines } = memoryLogging();
  const usage = { inputTokens: 5, key: "delivery" };
  log
    .child({ apiKey: "a" })
    .info({ request: { headers: { "Set-Cookie": ["b"], authorization: "c" } }, usage });
  const headers = { "Set-Cookie": "[redacted]", authorization: "[redacted]" };
  expect(lines).toMatchObject([{ apiKey: "[redacted]", request: { headers }, usage }]);
});

test("a configured or added secret never appears, in any spelling", async () => {
  await fc.assert(
    fc.property(fc.string({ minLength: 3 }), fc.boolean(), (tail, configured) => {
      const secret = `ZQXJ${tail}`;
      const { log, lines, addSecret } = memoryLogging(configured ? { OPENAI_API_KEY: secret } : {});
      if (!configured) addSecret(secret);
      const err = new Error(`GET /${encodeURIComponent(secret)}`, {
        cause: new Error(JSON.stringify({ secret })),
      });
      log.warn({ err, deep: [{ text: secret }] }, `with ${secret}`);
      expect(JSON.stringify(lines)).toContain("[redacted]");
      expect(JSON.stringify(lines)).not.toContain("ZQXJ");
    }),
  );
});

test("LOG_LEVEL sets the level, and a wrong one is named", () => {
  const { log, lines } = memoryLogging({ LOG_LEVEL: "WARN" });
  log.info("quiet");
  log.warn("loud");
  expect(lines).toMatchObject([{ msg: "loud" }]);
  expect(() => memoryLogging({ LOG_LEVEL: "noisy" })).toThrow(/LOG_LEVEL must be one of/);
});
