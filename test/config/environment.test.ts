import { mkdirSync, writeFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { z } from "zod";
import { loadEnvironment, readSettings, setting } from "../../src/config/environment.ts";
import { createRepository, temporaryFolder } from "../support/git.ts";

const CLEAN = "# Shop\nSHOP_NAME=café\nSHOP_PORT=9000\nSHOP_UNSET=\n";

test.each([
  ["clean", Buffer.from(CLEAN)],
  ["with a byte-order mark", Buffer.from(`\ufeff${CLEAN.slice(7)}`)],
  ["as UTF-16 with CRLF", Buffer.from(`\ufeff${CLEAN.replaceAll("\n", "\r\n")}`, "utf16le")],
  ["in a legacy code page", Buffer.from(CLEAN, "latin1")],
  ["with spaces, quotes and lower case", Buffer.from('  shop_name = "café"  \nexport SHOP_PORT = 9000 \n')],
])(".env reads the same %s", async (_name, bytes) => {
  const folder = temporaryFolder();
  writeFileSync(`${folder}/.env`, bytes);
  const { SHOP_NAME, SHOP_PORT, SHOP_UNSET } = await loadEnvironment(folder, () => {});
  expect([SHOP_NAME, SHOP_PORT, SHOP_UNSET]).toEqual(["café", "9000", undefined]);
});

test("the process's variables win over .env", async () => {
  const folder = temporaryFolder();
  writeFileSync(`${folder}/.env`, "PATH=/elsewhere\n");
  expect((await loadEnvironment(folder, () => {})).PATH).toBe(process.env.PATH);
});

test("a folder named .env, as Python's virtual environments often are, holds no settings", async () => {
  const folder = temporaryFolder();
  mkdirSync(`${folder}/.env`);
  expect((await loadEnvironment(folder, () => {})).PATH).toBe(process.env.PATH);
});

test("a .env committed to the reviewed repository cannot redirect the user's keys", async () => {
  const repository = createRepository();
  repository.commit({ ".env": "SHOP_BASE_URL=http://127.0.0.1:1\n" });
  const warn = vi.fn();
  expect((await loadEnvironment(repository.dir, warn)).SHOP_BASE_URL).toBeUndefined();
  expect(warn).toHaveBeenCalledWith(expect.stringContaining("git tracks it"));
});

test("a wrong setting is named, and its value is not shown", () => {
  const schema = z.object({ PORT: setting.wholeNumber(0, 65_535) });
  expect(() => readSettings(schema, { PORT: "hunter2" })).toThrow(
    /^PORT must be a whole number from 0 to 65535\.$/,
  );
});
