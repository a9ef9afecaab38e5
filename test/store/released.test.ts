// Each fixture is a dump of what a release stored for one review, one reply and one convention. None is ever edited.
import { readdirSync, readFileSync } from "node:fs";
import Sqlite from "better-sqlite3";
import { sql } from "kysely";
import { describe, expect, onTestFinished, test } from "vitest";
import { startService } from "../../src/server.ts";
import { listConventions } from "../../src/store/conventions.ts";
import { privateFile } from "../../src/store/sqlite.ts";
import { sqlitePath } from "../../src/store/store.ts";
import { sqliteEnvironment, testStore } from "../support/database.ts";
import { memoryLogging } from "../support/logging.ts";
import { ADMIN_TOKEN } from "../support/tribunal.ts";

const FIXTURES = new URL("fixtures/", import.meta.url);

describe.each(readdirSync(FIXTURES))("the database in %s", (name) => {
  function restored() {
    const environment = sqliteEnvironment();
    const file = new Sqlite(privateFile(sqlitePath(environment.DATA_DIR)));
    file.exec(readFileSync(new URL(name, FIXTURES), "utf8")).close();
    return environment;
  }

  test("is migrated to the schema that a new one gets", async () => {
    const schemaOf = async (environment: Record<string, string>) =>
      (await sql`select sql from sqlite_master order by name`.execute((await testStore(environment)).db))
        .rows;
    expect(await schemaOf(restored())).toEqual(await schemaOf(sqliteEnvironment()));
  });

  test("gives back its review, finding, decision and convention", async () => {
    const environment = { ...restored(), HOST: "127.0.0.1", PORT: "0", ADMIN_TOKEN };
    const service = await startService({ environment, role: "web", logging: memoryLogging() });
    onTestFinished(service.stop);
    const headers = { authorization: `Bearer ${ADMIN_TOKEN}` };
    const get = async (route: string): Promise<any> =>
      (await fetch(`${service.url}/api/v1/${route}`, { headers })).json();

    const finding = { path: "src/orders.js", title: "Average of an empty order is NaN" };
    const [review] = (await get("reviews")).items;
    expect((await get(`reviews/${review.id}`)).result.findings).toMatchObject([finding]);
    expect((await get("findings")).items).toMatchObject([finding]);
    expect((await get("decisions")).items).toMatchObject([{ type: "wontfix", finding }]);
    expect(await listConventions((await testStore(environment)).db, "acme/shop")).toMatchObject([
      { text: "Prices are whole cents." },
    ]);
  });
});
