import type { Environment } from "./config/environment.ts";

export interface Redactor {
  /** Hides a secret that became known after start-up, from now on. */
  addSecret(secret: string): void;
  redact(text: string): string;
}

export const REDACTED = "[redacted]";
/** Hiding every occurrence of a shorter value would make the log unreadable, and so give the value away. */
const MIN_SECRET_LENGTH = 6;
const SECRET_VARIABLE = /(KEY|TOKEN|SECRET|PASSWORD)$/;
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

/** Hides the operator's secrets, and whatever has the shape of one, in text that is logged, stored or shown. */
export function createRedactor(environment: Environment): Redactor {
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

  for (const [name, value] of Object.entries(environment)) {
    if (value && SECRET_VARIABLE.test(name)) addSecret(value);
  }
  return { addSecret, redact };
}
