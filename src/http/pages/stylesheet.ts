import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";

const PARTS = ["base", "layout", "controls", "data", "charts"];

/** Every page carries it, so that no route has to be open to strangers. The CSP allows it by its hash. */
export const STYLESHEET = PARTS.map((part) =>
  readFileSync(new URL(`styles/${part}.css`, import.meta.url), "utf8"),
)
  .join("")
  // A browser hashes the text after turning CRLF into LF, so line ends must not matter.
  .replace(/\s+/g, " ");

export const STYLESHEET_HASH = `sha256-${createHash("sha256").update(STYLESHEET).digest("base64")}`;
