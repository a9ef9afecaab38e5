import { createPrivateKey, type KeyObject } from "node:crypto";
import { readFileSync, statSync } from "node:fs";
import { UsageError } from "../errors.ts";
import { decodeText } from "../text/decode.ts";
import { formatBytes } from "../text/phrases.ts";

export const MAX_KEY_BYTES = 64 * 2 ** 10;

const REMEDY =
  'Generate one under "Private keys" on the App\'s settings page, and give the whole .pem file or its path.';

/** Reads a key given as PEM (also quoted, on one line or with literal `\n`), as base64 of that, or as a path. */
export function readPrivateKey(variable: string, value: string): string {
  const text = value.trim().replace(/^(["'])(.*)\1$/s, "$2");
  const key = parseKey(text);
  if (key) return toPem(variable, key);
  if (text.includes("-----") || text.length > 1024)
    throw new UsageError(`${variable} is not a complete, unencrypted private key. ${REMEDY}`);
  const stored = parseKey(readKeyFile(variable, text));
  if (stored) return toPem(variable, stored);
  throw new UsageError(`${variable} names a file that holds no complete, unencrypted private key. ${REMEDY}`);
}

// The value is never echoed: what is not a path may be a piece of the key.
function readKeyFile(variable: string, path: string): string {
  try {
    const stats = statSync(path);
    if (stats.isFile() && stats.size <= MAX_KEY_BYTES) return decodeText(readFileSync(path));
  } catch (error) {
    throw new UsageError(
      (error as NodeJS.ErrnoException).code === "EACCES"
        ? `${variable} names a file that this user may not read. Change the file's owner or mode.`
        : `${variable} is neither a private key nor the path of an existing file. ${REMEDY}`,
    );
  }
  throw new UsageError(`${variable} names a folder or a file over ${formatBytes(MAX_KEY_BYTES)}. ${REMEDY}`);
}

function parseKey(text: string): KeyObject | null {
  const pem = text.includes("-----") ? text : decodeText(Buffer.from(text, "base64"));
  const [, label, body] = /-----BEGIN ((?:RSA |EC )?PRIVATE KEY)-----([^-]+)-----END \1-----/.exec(pem) ?? [];
  if (!body) return null;
  try {
    const lines = body.replace(/\\+[rn]|\s/g, "").replace(/.{1,64}/g, "$&\n");
    return createPrivateKey(`-----BEGIN ${label}-----\n${lines}-----END ${label}-----\n`);
  } catch {
    return null;
  }
}

function toPem(variable: string, key: KeyObject): string {
  if (key.asymmetricKeyType !== "rsa") throw new UsageError(`${variable} is not an RSA key. ${REMEDY}`);
  return key.export({ type: "pkcs8", format: "pem" }).toString();
}
