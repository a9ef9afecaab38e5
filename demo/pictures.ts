// Makes the README's pictures from the demo: `npm run build && npx tsx demo/pictures.ts`. It needs Chromium.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { micromark } from "micromark";
import { gfm, gfmHtml } from "micromark-extension-gfm";
import { h } from "preact";
import { renderToString } from "preact-render-to-string";
import { launchChromium } from "../test/support/chromium.ts";
import type { StandInPull } from "../test/support/github/pull.ts";
import { SAMPLE } from "./sample.ts";
import { withStage } from "./stage.ts";
import { playWeek } from "./week.ts";

const beside = (path: string) => fileURLToPath(new URL(path, import.meta.url));

/** The review and its first inline comment, from the Markdown that was posted. */
function postedHtml({ reviews, reviewComments }: StandInPull) {
  const { path, line, body } = reviewComments[0]!;
  const post = (caption: string, markdown: string) => {
    const __html = micromark(markdown, {
      allowDangerousHtml: true,
      extensions: [gfm()],
      htmlExtensions: [gfmHtml()],
    });
    return h("article", null, h("header", null, caption), h("div", { dangerouslySetInnerHTML: { __html } }));
  };
  const posts = [post("The review", reviews[0]!.body), post(`A comment on ${path}, line ${line}`, body)];
  const footer = h("footer", null, "Posted by the demo, with a scripted model.");
  return `<!doctype html><style>${readFileSync(beside("picture.css"), "utf8")}</style>${renderToString(h("main", null, posts, footer))}`;
}

await withStage({ script: SAMPLE.script, own: {}, ownModel: false }, async (stage) => {
  const shop = stage.github.createRepository("acme/shop", { files: SAMPLE.base });
  await playWeek(stage, shop);
  const pull = await stage.settle(shop.openPull(SAMPLE.pull));
  const browser = await launchChromium();
  try {
    const page = await browser.newPage({ viewport: { width: 1200, height: 800 }, deviceScaleFactor: 1.25 });
    await page.setContent(postedHtml(pull));
    await page.locator("main").screenshot({ path: beside("../docs/images/review.png") });

    await page.goto(`${stage.url}/?days=7`);
    await page.getByLabel("Admin token").fill(stage.token);
    await page.getByRole("button", { name: "Sign in" }).click();
    await page.getByRole("heading", { name: "Overview" }).waitFor();
    await page.screenshot({ path: beside("../docs/images/dashboard.png"), fullPage: true });
  } finally {
    await browser.close();
  }
});
