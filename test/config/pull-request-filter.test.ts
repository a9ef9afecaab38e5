import { expect, test } from "vitest";
import { whyNotReviewed } from "../../src/config/pull-request-filter.ts";
import { configOf } from "../support/config.ts";

const pull = {
  draft: false,
  labels: ["Ready"],
  author: "author",
  baseBranch: "main",
  title: "Add swipe",
  description: "",
  isPush: false,
};

test.each([
  ["", {}, null],
  ["", { isPush: true }, null],
  ["", { draft: true }, "drafts"],
  ["drafts: true", { draft: true }, null],
  ["automatic: false", {}, "automatic"],
  ["onPush: false", {}, null],
  ["onPush: false", { isPush: true }, "onPush"],
  ["labels: { include: [ready] }", {}, null],
  ["labels: { include: [ready] }", { labels: [] }, "labels.include"],
  ["labels: { include: [ready], exclude: [hold] }", { labels: ["ready", "hold"] }, "labels.exclude"],
  ["authors: { exclude: ['*[bot]'] }", { author: "renovate[bot]" }, "authors.exclude"],
  ["authors: { exclude: ['*[bot]'] }", { author: "abbot" }, null],
  ["authors: { exclude: [renovate] }", { author: "renovate[bot]" }, "authors.exclude"],
  ["authors: { include: ['@Author'] }", {}, null],
  ["branches: { include: ['release/*'] }", { baseBranch: "release/1/2" }, null],
  ["branches: { include: ['ma*ain'] }", {}, "branches.include"],
  ["keywords: { exclude: [wip] }", {}, null],
  ["keywords: { exclude: [wip] }", { title: "[WIP] Add swipe" }, "keywords.exclude"],
  ["keywords: { exclude: ['[skip review]'] }", { description: "x[skip review]" }, "keywords.exclude"],
  ["keywords: { include: [评审] }", { title: "请评审一下" }, null],
])("{ %s } with %j gives %s", async (yaml, facts, key) => {
  const { settings } = await configOf({ ".tribunal/config.yml": `pullRequests: { ${yaml} }` });
  expect(whyNotReviewed(settings, { ...pull, ...facts })).toEqual(
    key && expect.stringContaining(`pullRequests.${key}`),
  );
});
