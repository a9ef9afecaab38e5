import { AxeBuilder } from "@axe-core/playwright";
import type { Page } from "playwright-core";
import { expect, onTestFinished } from "vitest";
import { launchChromium } from "./chromium.ts";

const DESKTOP = { width: 1280, height: 800 };
const PHONE = { width: 360, height: 740 };

/** A tab in a fresh browser, closed after the test. Anything that the CSP had to block fails the test. */
export async function openPage() {
  const browser = await launchChromium();
  const page = await (await browser.newContext({ viewport: DESKTOP })).newPage();
  const blocked: string[] = [];
  page.on("console", (message) => {
    if (message.text().includes("Content Security Policy")) blocked.push(message.text());
  });
  onTestFinished(async () => {
    await browser.close();
    expect(blocked).toEqual([]);
  });
  return page;
}

/** No axe violations, light on a phone and dark on a desktop, and no sideways scroll on either. */
export async function expectAccessible(page: Page) {
  for (const [colorScheme, size] of [
    ["light", PHONE],
    ["dark", DESKTOP],
  ] as const) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize(size);
    const where = `${page.url()} (${colorScheme}, ${size.width} px)`;
    // Legacy mode runs in the page itself, which is quicker and differs only for frames.
    const { violations } = await new AxeBuilder({ page }).setLegacyMode().analyze();
    const found = violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
    expect(found, where).toEqual([]);
    expect(await page.evaluate("document.documentElement.scrollWidth"), where).toBeLessThanOrEqual(
      size.width,
    );
  }
}
