import * as fc from "fast-check";
import { expect, test } from "vitest";
import { composeAlert, MAX_LISTED_FINDINGS } from "../../src/notify/alert.ts";
import { checkSmtp, readMailSettings, sendMail } from "../../src/notify/mail.ts";
import { SMTP_LOGIN, startMailServer } from "../support/receivers.ts";
import { aReportedFinding, aResult } from "../support/results.ts";
import { lines } from "../support/review.ts";
import { claim } from "../support/script.ts";
import { reviewsOf, startTribunal } from "../support/tribunal.ts";

const SCRIPT_TAG = "<script>alert(1)</script>";
const SETTINGS = { SMTP_HOST: "mail.acme.test", TRIBUNAL_ALERT_EMAIL: "security@acme.test" };
const SUBJECT = {
  reviewId: "rev_1",
  repository: "acme/shop",
  pullNumber: 1,
  url: "",
  headSha: "",
  trigger: "push",
};
const FLAW = claim({
  line: 1,
  quote: "export function average(items) {",
  title: "Anyone may call this",
  message: "Nothing checks who asks for <b>orders</b>.",
  category: "security",
});

test("one mail tells of an alerting persona's new findings, and a script tag in it is text", async () => {
  const { mails, env } = await startMailServer();
  const { open, settle, db } = await startTribunal({
    script: { logic: [claim()], security: [FLAW] },
    env: { ...env, TRIBUNAL_ALERT_EMAIL: "security@acme.test, lead@acme.test" },
  });
  const pull = await open({ title: SCRIPT_TAG });
  await db.updateTable("reviews").set({ state: "publishing" }).execute();
  await settle(pull.push({ "src/b.js": "b();\n" }));

  expect(mails).toMatchObject([
    { from: SMTP_LOGIN.SMTP_USER, to: ["security@acme.test", "lead@acme.test"], secure: true },
  ]);
  const { headers, body } = mails[0]!;
  expect(headers).toContain(`Subject: [Tribunal] 1 new finding in acme/shop#${pull.number}: ${SCRIPT_TAG}`);
  expect(headers).toContain("Content-Type: text/plain; charset=utf-8");
  for (const part of [SCRIPT_TAG, FLAW.title, FLAW.message, "src/orders.js:1", `/pull/${pull.number}`])
    expect(body).toContain(part);
  expect(body).not.toContain(claim().title);
});

test("a finding that waited past the comment cap is not mailed again when it gets its comment", async () => {
  const { mails, env } = await startMailServer();
  const security = [1, 20].map((line) => ({ ...FLAW, path: "a.js", line, quote: `step(${line});` }));
  const { open, settle, script } = await startTribunal({
    repository: { files: { ".tribunal/config.yml": "maxComments: 1" } },
    script: { security },
    env,
  });
  const pull = await open({ files: { "a.js": lines(20) } });
  script.security = security.slice(1);
  await settle(pull.push({ "a.js": lines(20).replace("step(1);", "walk(1);") }));
  expect([pull.reviewComments.length, mails.length]).toEqual([2, 1]);
});

test("a leaked secret is mailed as the security persona's, and is masked in the mail and the stored title", async () => {
  const { mails, env } = await startMailServer();
  const { open, db } = await startTribunal({ env });
  const secret = ["ghp", "wWPw5k4aXcaT4fNP0UcnZwJUVFk6LO0pINUx"].join("_");
  await open({ title: `Use ${secret}`, files: { "a.js": `const token = "${secret}";\n` } });
  const reviews = await db.selectFrom("reviews").selectAll().execute();
  expect(JSON.stringify([mails, reviews])).not.toContain(secret);
  expect(mails).toMatchObject([{ body: expect.stringContaining("a.js:1 (Secret scan") }]);
});

test("a mail server that refuses leaves the review published and the mail waiting", async () => {
  const { env } = await startMailServer({
    onMailFrom: (_a: unknown, _s: unknown, done: any) => done(new Error("Full")),
  });
  const { open, db } = await startTribunal({ script: { security: [FLAW] }, env });
  expect(reviewsOf(await open())).toHaveLength(1);
  expect(await db.selectFrom("reviews").select("state").execute()).toEqual([{ state: "published" }]);
  expect(await db.selectFrom("jobs").selectAll().where("kind", "=", "email").execute()).toMatchObject([
    { state: "waiting", error: expect.stringContaining("Full") },
  ]);
});

test("no title can add a header or a line, or smuggle an encoded word", async () => {
  const unit = fc.constantFrom(
    "\r\n",
    "\n",
    "\0",
    "\x1b[2J",
    "\u2028",
    "\u202e",
    "=",
    "?",
    "=?utf-8?B?QQ==?=",
    "Bcc: a",
  );
  const alert = (title: string) =>
    composeAlert(
      { ...SUBJECT, title },
      aResult({ findings: [aReportedFinding({ title, message: title })] }),
      ["logic"],
    )!;
  await fc.assert(
    fc.property(fc.string({ unit }), (title) => {
      expect(alert(title).subject).not.toMatch(/[\p{Cc}\u2028\u202e]|=\?/u);
      expect(alert(title).text.split("\n")).toHaveLength(alert("plain").text.split("\n").length);
    }),
  );
});

test("findings past the limit are counted", () => {
  const findings = Array.from({ length: MAX_LISTED_FINDINGS + 2 }, (_, line) => aReportedFinding({ line }));
  const { text } = composeAlert({ ...SUBJECT, title: "" }, aResult({ findings }), ["logic"])!;
  expect(text.match(/^\[high]/gm)).toHaveLength(MAX_LISTED_FINDINGS);
  expect(text).toContain("And 2 more findings.");
});

test("a password needs TLS except on loopback, and is withheld from a server without it", async () => {
  const needsTls = (SMTP_HOST: string) =>
    readMailSettings({ ...SETTINGS, ...SMTP_LOGIN, SMTP_HOST })?.requireTls;
  expect(
    ["mail.acme.test", "10.0.0.5", "127.0.0.1.acme.test", "localhost.acme.test"].filter(
      (host) => !needsTls(host),
    ),
  ).toEqual([]);
  expect(["localhost", "127.0.0.1", "::1"].filter(needsTls)).toEqual([]);

  const { env, logins, mails } = await startMailServer({
    disabledCommands: ["STARTTLS"],
    allowInsecureAuth: true,
  });
  const settings = readMailSettings({ ...env, TRIBUNAL_ALERT_FROM: "reviews@acme.test" })!;
  const mail = { id: "rev_1", subject: "Subject", text: "Text" };
  await expect(sendMail({ ...settings, requireTls: true }, mail)).rejects.toThrow("STARTTLS");
  expect(logins).toEqual([]);
  await sendMail(settings, mail);
  expect(mails).toMatchObject([{ from: "reviews@acme.test", secure: false }]);
});

test("the check logs in and sends nothing", async () => {
  const { env, mails, logins } = await startMailServer();
  expect([await checkSmtp({}), await checkSmtp(env), logins.length, mails.length]).toEqual([
    null,
    null,
    1,
    0,
  ]);
  expect(await checkSmtp({ ...env, SMTP_PASSWORD: "wrong" })).toContain("Check SMTP_USER and SMTP_PASSWORD");
  expect(await checkSmtp({ ...env, SMTP_PORT: "mail" })).toContain("SMTP_PORT must be");
});

test.each([
  [{ SMTP_PORT: "587" }, "SMTP_PORT is set, but SMTP_HOST is not"],
  [{ SMTP_HOST: "mail.acme.test" }, "TRIBUNAL_ALERT_EMAIL is not"],
  [{ ...SETTINGS, SMTP_USER: "tribunal" }, "SMTP_PASSWORD is not"],
  [{ ...SETTINGS, SMTP_PASSWORD: "x" }, "SMTP_USER is not"],
  [{ ...SETTINGS, SMTP_HOST: "mail.acme.test:587" }, "The port goes in SMTP_PORT"],
  [{ ...SETTINGS, TRIBUNAL_ALERT_EMAIL: "security" }, "TRIBUNAL_ALERT_EMAIL must be"],
  [{ ...SETTINGS, TRIBUNAL_ALERT_FROM: "Tribunal" }, "TRIBUNAL_ALERT_FROM must be"],
])("%o is refused", (environment, message) => {
  expect(() => readMailSettings(environment)).toThrow(message);
});
