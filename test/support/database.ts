import { randomUUID } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import pg from "pg";
import { onTestFinished } from "vitest";
import { openStore } from "../../src/store/store.ts";

export const ON_POSTGRES = Boolean(process.env.TEST_DATABASE_URL);

/** The variables of an empty SQLite installation, which is removed after the test. */
export function sqliteEnvironment() {
  const folder = mkdtempSync(join(tmpdir(), "tribunal-data-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return { DATA_DIR: join(folder, "data") };
}

/** The variables of an empty database for one test: PostgreSQL where TEST_DATABASE_URL is set, else SQLite. */
export async function databaseEnvironment(): Promise<{ DATA_DIR: string; DATABASE_URL?: string }> {
  if (!ON_POSTGRES) return sqliteEnvironment();
  const url = new URL(process.env.TEST_DATABASE_URL!);
  const name = `test_${randomUUID().replaceAll("-", "")}`;
  url.pathname = name;
  await administer(`create database ${name}`);
  onTestFinished(() => administer(`drop database ${name} with (force)`));
  return { ...sqliteEnvironment(), DATABASE_URL: url.href };
}

/** An open, migrated store that is closed after the test. */
export async function testStore(environment?: Record<string, string | undefined>) {
  const store = await openStore(environment ?? (await databaseEnvironment()));
  onTestFinished(store.close);
  return store;
}

async function administer(statement: string) {
  const client = new pg.Client(process.env.TEST_DATABASE_URL);
  await client.connect();
  await client.query(statement).finally(() => client.end());
}
