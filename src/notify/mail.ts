import { BlockList, isIP } from "node:net";
import { createTransport, type Transporter } from "nodemailer";
import { z } from "zod";
import { type Environment, readSettings, setting } from "../config/environment.ts";
import { messageOf, UsageError } from "../errors.ts";

const SMTP_TIMEOUT_MS = 15_000;
/** On this port TLS starts at once; on the others it starts with STARTTLS. */
const IMPLICIT_TLS_PORT = 465;

const address = z.email({
  pattern: z.regexes.html5Email,
  error: "must be an address such as team@example.com",
});

const settingsSchema = z.object({
  TRIBUNAL_ALERT_EMAIL: setting
    .list()
    .refine(
      (list) => list.length > 0 && list.every((entry) => address.safeParse(entry).success),
      "must be addresses such as team@example.com, with commas between them",
    )
    .optional(),
  TRIBUNAL_ALERT_FROM: address.optional(),
  SMTP_HOST: z
    .string()
    .refine(
      (host) => isIP(host) !== 0 || /^[\w.-]+$/.test(host),
      "must be a host name alone, such as smtp.example.com. The port goes in SMTP_PORT",
    )
    .optional(),
  SMTP_PORT: setting.wholeNumber(1, 65_535).optional(),
  SMTP_USER: z.string().optional(),
  SMTP_PASSWORD: z.string().optional(),
});

export interface MailSettings {
  to: string[];
  from: string;
  host: string;
  port: number;
  login: { user: string; pass: string } | undefined;
  /** A password may cross a network only encrypted. */
  requireTls: boolean;
}

export interface Mail {
  subject: string;
  text: string;
  /** The same for each attempt, so that a mail client shows a repeat only once. */
  id: string;
}

/** Null where none of the settings is set. Throws where one is wrong, or lacks its partner. */
export function readMailSettings(environment: Environment): MailSettings | null {
  const settings = readSettings(settingsSchema, environment);
  const [given] = Object.entries(settings).find(([, value]) => value !== undefined) ?? [];
  if (!given) return null;
  const { TRIBUNAL_ALERT_EMAIL: to, SMTP_HOST: host, SMTP_USER: user, SMTP_PASSWORD: pass } = settings;
  const halfSet = (present: string, missing: string): UsageError =>
    new UsageError(`${present} is set, but ${missing} is not. Email alerts need both, or neither.`);
  if (!host) throw halfSet(given, "SMTP_HOST");
  if (!to?.[0]) throw halfSet("SMTP_HOST", "TRIBUNAL_ALERT_EMAIL");
  if (user && !pass) throw halfSet("SMTP_USER", "SMTP_PASSWORD");
  if (pass && !user) throw halfSet("SMTP_PASSWORD", "SMTP_USER");
  return {
    to,
    // Most providers let an account send only under its own address.
    from: settings.TRIBUNAL_ALERT_FROM ?? address.safeParse(user).data ?? to[0],
    host,
    port: settings.SMTP_PORT ?? 587,
    login: user && pass ? { user, pass } : undefined,
    requireTls: pass !== undefined && !isLoopback(host),
  };
}

/** Resolves to the recipients that the server refused while it took the mail for others. */
export async function sendMail(settings: MailSettings, { subject, text, id }: Mail): Promise<string[]> {
  const { from, to } = settings;
  const { rejected = [] } = await connect(settings).sendMail({
    from: { name: "Tribunal", address: from },
    to,
    subject,
    text,
    messageId: `<${id}@${from.split("@")[1]}>`,
    headers: { "Auto-Submitted": "auto-generated" },
  });
  return rejected;
}

/** Connects and logs in, and sends nothing. Resolves to the fault and its remedy; null if there is none, or mail is off. */
export async function checkSmtp(environment: Environment): Promise<string | null> {
  try {
    const settings = readMailSettings(environment);
    if (settings) await connect(settings).verify();
    return null;
  } catch (error) {
    if (error instanceof UsageError) return error.message;
    const refusedLogin = error instanceof Error && "code" in error && error.code === "EAUTH";
    return refusedLogin
      ? "The mail server refused the login. Check SMTP_USER and SMTP_PASSWORD."
      : `The mail server cannot be used: ${messageOf(error)}. Check SMTP_HOST and SMTP_PORT.`;
  }
}

function connect({ host, port, login, requireTls }: MailSettings): Transporter {
  return createTransport({
    host,
    port,
    secure: port === IMPLICIT_TLS_PORT,
    requireTLS: requireTls,
    // A relay on this machine usually offers a certificate that nobody signed, and there is no network to protect.
    ...(isLoopback(host) && { tls: { rejectUnauthorized: false } }),
    ...(login && { auth: login }),
    connectionTimeout: SMTP_TIMEOUT_MS,
    greetingTimeout: SMTP_TIMEOUT_MS,
    socketTimeout: SMTP_TIMEOUT_MS,
  });
}

function isLoopback(host: string): boolean {
  if (!isIP(host)) return host.toLowerCase() === "localhost";
  const loopback = new BlockList();
  loopback.addSubnet("127.0.0.0", 8);
  loopback.addAddress("::1", "ipv6");
  return loopback.check(host, isIP(host) === 6 ? "ipv6" : "ipv4");
}
