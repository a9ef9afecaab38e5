import { randomUUID } from "node:crypto";
import { existsSync, renameSync, rmSync } from "node:fs";
import Sqlite from "better-sqlite3";
import { messageOf, UsageError } from "../errors.ts";
import { privateFile } from "./sqlite.ts";

/** Writes a consistent copy of a live database. It only reads, so it needs no migration and blocks no writer. */
export function backUpSqlite(source: string, file: string): void {
  if (existsSync(file)) throw new UsageError(`${file} already exists. Name a new file.`);
  // A copy that was cut short must never be taken for a backup.
  const partial = `${file}.${randomUUID()}.partial`;
  let database: Sqlite.Database | undefined;
  try {
    database = new Sqlite(source, { fileMustExist: true });
    database.prepare("vacuum into ?").run(privateFile(partial));
    renameSync(partial, file);
  } catch (error) {
    if (existsSync(partial)) rmSync(partial);
    throw new UsageError(
      `Cannot back up ${source} to ${file}: ${messageOf(error)}. Check the path and the free space.`,
    );
  } finally {
    database?.close();
  }
}
