import { expect, test } from "vitest";
import { expectAccessible, openPage } from "../support/browser.ts";
import { FILLED_PAGES, fillDashboard, PAGES } from "../support/dashboard.ts";
import { ADMIN_TOKEN, startTribunal } from "../support/tribunal.ts";

const SCRIPT = `<script>document.title = "ran"</script><img src=x>`;

async function signIn(page, url) {
  await page.goto(url);
  await page.getByLabel("Admin token").fill(ADMIN_TOKEN);
  await page.keyboard.press("Enter");
  await page.getByRole("button", { name: "Sign out" }).waitFor();
}

test("the login, the error page and every empty page are accessible", async () => {
  const [{ service }, page] = [await startTribunal(), await openPage()];
  await page.goto(service.url);
  await page.getByLabel("Admin token").fill("wrong");
  await page.keyboard.press("Enter");
  expect(await page.getByRole("alert").innerText()).toBe("That is not the admin token.");
  await expectAccessible(page);
  await signIn(page, service.url);
  for (const path of [...PAGES, "/reviews/none"]) {
    await page.goto(service.url + path);
    await expectAccessible(page);
  }
});

test("every full page is accessible, fits a phone whatever its text, and shows a script tag as text", async () => {
  const [{ service, db }, page] = [await startTribunal(), await openPage()];
  await fillDashboard(db, `${SCRIPT} ${"long".repeat(40)}`, "https://github.example/acme/shop");
  await signIn(page, service.url);
  for (const path of FILLED_PAGES) {
    await page.goto(service.url + path);
    for (const summary of await page.locator("summary").all()) await summary.click();
    expect(await page.locator("main").innerText(), path).toContain(SCRIPT);
    expect(await page.locator("script, img").count(), path).toBe(0);
    await expectAccessible(page);
  }
});

test("a pull request titled with a script tag is text wherever its review is listed", async () => {
  const [{ service, open }, page] = [await startTribunal(), await openPage()];
  await open({ title: SCRIPT });
  await signIn(page, service.url);
  for (const path of ["/", "/reviews"]) {
    await page.goto(service.url + path);
    await page.getByRole("link", { name: SCRIPT }).click();
    await page.getByRole("heading", { name: SCRIPT }).waitFor();
    expect(await page.title()).toBe(`${SCRIPT} · Tribunal`);
  }
});

test("by keyboard, a removal asks first, can be called off, and sign-out ends the session", async () => {
  const [{ service, db }, page] = [await startTribunal(), await openPage()];
  await fillDashboard(db, "A settled finding", "https://github.example/acme/shop");
  await signIn(page, `${service.url}/decisions`);
  const remove = page.getByRole("button", { name: "Remove: A settled finding" });
  await remove.press("Enter");
  await expectAccessible(page);
  await page.keyboard.press("Enter");
  await page.getByRole("alertdialog").waitFor({ state: "hidden" });
  expect(await db.selectFrom("decisions").select("id").execute()).toHaveLength(1);

  await remove.press("Enter");
  await page.keyboard.press("Shift+Tab");
  await page.keyboard.press("Enter");
  await page.getByText("The decision was removed").waitFor();
  expect(await db.selectFrom("decisions").select("id").execute()).toEqual([]);

  await page.getByRole("button", { name: "Sign out" }).press("Enter");
  await page.getByLabel("Admin token").waitFor();
  expect((await page.goto(`${service.url}/decisions`))?.status()).toBe(401);
});
