import { type DestinationStream, destination, type Logger, pino, stdTimeFunctions } from "pino";
import { type Environment, readSettings } from "./config/environment.ts";
import { logSettings } from "./config/service-settings.ts";

export interface Logging {
  log: Logger;
  /** Hides a secret that became known after start-up, in every later line. */
  addSecret(secret: string): void;
  /** The same redaction, for text that is stored or shown rather than logged. */
  redact(text: string): string;
}

const REDACTED = "[redacted]";
/** Hiding every occurrence of a shorter value would make the log unreadable, and so give the value away. */
const MIN_SECRET_LENGTH = 6;
const SECRET_VARIABLE = /(KEY|TOKEN|SECRET|PASSWORD)$/;
const SECRET_FIELD = /(token|secret|password|authorization|cookie|(api|private)[-_]?key|^pem)$/i;
const SECRET_SHAPES = new RegExp(
  [
    /-----BEGIN [A-Z ]*PRIVATE KEY-----[\s\S]*?(?:-----END [A-Z ]*PRIVATE KEY-----|$)/,
    /\b(?:gh[pousr]_|github_pat_|sk-|gsk_|AIza)[\w.-]{16,}/,
    /(?<![\w-])eyJ[\w-]+\.[\w-]+\.[\w-]+/,
    /(?<=\b(?:Bearer|Basic) )[\w.~+/=-]{16,}/,
    /(?<=:\/\/[^\s/:@]{0,100}:)[^\s/]{1,2000}(?=@)/,
    /(?<=[?&](?:access_token|api_key|key|client_secret|password)=)[^\s&"']+/,
  ]
    .map((shape) => shape.source)
    .join("|"),
  "g",
);

/** JSON lines on standard error. Redaction runs on the finished line, so no call site can forget it. */
export function createLogging(
  environment: Environment,
  stream: DestinationStream = destination({ fd: 2, sync: true }),
): Logging {
  let secrets: string[] = [];

  function addSecret(secret: string): void {
    if (secret.length < MIN_SECRET_LENGTH) return;
    const spellings = [
      secret,
      encodeURIComponent(secret.toWellFormed()),
      JSON.stringify(secret).slice(1, -1),
    ];
    // Longest first, so that a secret which contains another is hidden whole.
    secrets = [...new Set([...secrets, ...spellings])].sort((a, b) => b.length - a.length);
  }

  function redact(text: string): string {
    return secrets
      .reduce((rest, secret) => rest.replaceAll(secret, REDACTED), text)
      .replace(SECRET_SHAPES, REDACTED);
  }

  function redactField(name: string, value: unknown): unknown {
    if (SECRET_FIELD.test(name)) return REDACTED;
    return typeof value === "string" ? redact(value) : value;
  }

  for (const [name, value] of Object.entries(environment)) {
    if (value && SECRET_VARIABLE.test(name)) addSecret(value);
  }
  const log = pino(
    {
      level: readSettings(logSettings, environment).LOG_LEVEL,
      base: null,
      timestamp: stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
      hooks: { streamWrite: (line) => `${JSON.stringify(JSON.parse(line), redactField)}\n` },
    },
    stream,
  );
  return { log, addSecret, redact };
}
