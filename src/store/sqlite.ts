import { closeSync, existsSync, mkdirSync, openSync } from "node:fs";
import { dirname } from "node:path";
import Sqlite from "better-sqlite3";

export function isLocked(error: unknown): boolean {
  return error instanceof Sqlite.SqliteError && error.code.startsWith("SQLITE_BUSY");
}

/** Creates, if it is missing, a file that only its owner can read. SQLite gives its journals the same mode. */
export function privateFile(path: string): string {
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  // Closing any descriptor of a file drops the process's locks on it, so an existing one is not opened here.
  if (!existsSync(path)) closeSync(openSync(path, "a", 0o600));
  return path;
}
