import { expect, test } from "vitest";
import { expectAccessible, openPage } from "../support/browser.ts";
import { claim, ORDERS } from "../support/script.ts";
import { emptyInstallation } from "../support/setup.ts";
import { threadsOf } from "../support/tribunal.ts";

const PATIENTLY = { timeout: 60_000 };

test("from an empty data folder to a first review, and a decision removed", async () => {
  const { github, modelFields, start, store } = await emptyInstallation(
    { GITHUB_API_URL: undefined },
    { enterprise: true },
  );
  const service = await start();
  const page = await openPage();
  const press = (name: string) => page.getByRole("button", { name, exact: true }).click();
  const follow = (name: string) => page.getByRole("link", { name, exact: true }).first().click();
  async function expectPage(text: string) {
    await page.getByText(text).first().waitFor();
    await expectAccessible(page);
  }

  // To a browser, localhost and the stand-in's 127.0.0.1 are two sites, as Tribunal and GitHub are.
  const home = service.url.replace("127.0.0.1", "localhost");
  await page.goto(`${home}/setup`);
  await expectPage("Set-up is closed");

  await page.goto(service.link.replace(service.url, home));
  await page.getByLabel("Provider").selectOption("openai");
  await page.getByLabel("Model (optional)").fill(modelFields.model);
  await page.getByLabel("Server address").fill(modelFields.address);
  await page.getByLabel("API key").fill("mistyped");
  await press("Try and save");
  await expectPage("refused the key");
  await page.getByLabel("API key").fill(modelFields.key);
  await press("Try and save");

  await expectPage("step 2 of 3");
  await page.getByLabel("Public address").fill(service.url);
  await page.getByLabel("Organisation").fill("acme");
  await page.getByLabel("GitHub Enterprise address").fill(github.url);
  await page.getByLabel("resolve review threads").check();
  await press("Continue");
  await expectPage("GitHub will ask you");
  await press("Create the App on GitHub");
  await press("Create GitHub App for acme");

  await expectPage("step 3 of 3");
  await follow("Watch for it");
  await page.getByText("Waiting for the first delivery").waitFor();
  await follow("Stop reloading");
  await follow("Install on GitHub");
  await press("Install");
  await expectPage("the App is installed on acme");
  await press("Finish");
  await expectPage("admin-token");

  const shop = github.createRepository("acme/shop");
  const pull = await shop.openPull({ title: "Average the orders", files: { "src/orders.js": ORDERS } });
  await expect.poll(() => threadsOf(pull), PATIENTLY).toHaveLength(1);
  await follow("Open the dashboard");
  await follow("Reviews");
  await page.getByRole("link", { name: "Average the orders" }).click();
  await page.getByText(claim().title).first().waitFor();

  const { db } = await store();
  const decisions = () => db.selectFrom("decisions").select("id").execute();
  await pull.reply(threadsOf(pull)[0], "wontfix", { author: "maintainer" });
  await expect.poll(decisions, PATIENTLY).toHaveLength(1);
  await follow("Decisions");
  await page.getByText(claim().title).first().waitFor();
  await page.getByRole("button", { name: "Remove" }).click();
  await press("Yes, remove");
  await page.getByText("No decisions yet").waitFor();
  expect(await decisions()).toEqual([]);

  expect((await page.goto(`${home}/setup`))?.status()).toBe(403);
});
