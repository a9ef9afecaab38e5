import * as fc from "fast-check";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { MAX_BODY_CHARACTERS } from "../../../src/github/posts.ts";
import { MAX_PROBLEMS, renderConfigProblems } from "../../../src/github/render/config-problems.ts";
import { MAX_SUGGESTION_LENGTH } from "../../../src/github/render/finding-text.ts";
import { readFindingId, renderInlineComment } from "../../../src/github/render/inline-comment.ts";
import { MAX_TITLE_LENGTH, renderIssue } from "../../../src/github/render/issue.ts";
import {
  MAX_MARKER_BYTES,
  readMarker,
  withMarker,
  withoutMarkers,
} from "../../../src/github/render/marker.ts";
import { markResolved, unmarkResolved, withStaleMarker } from "../../../src/github/render/status-notes.ts";
import { aFinding } from "../../support/findings.ts";
import { nodesOf, trickyText } from "../../support/markdown.ts";

const suggestionsIn = (body: string) =>
  nodesOf(body).flatMap(({ lang, value }) => (lang === "suggestion" ? [value] : []));

describe("markers", () => {
  it("carries any text in one hidden comment, compressed or not", async () => {
    await fc.assert(
      fc.property(trickyText, fc.boolean(), (data, compress) => {
        const body = withMarker("Text", "state", data, { compress });
        expect(readMarker(body, "state", z.string())).toBe(data);
        expect(body.match(/-->/g)).toHaveLength(1);
      }),
    );
  });

  it("stacks kinds, replaces its own, and survives CRLF", () => {
    const body = withMarker(withMarker(withMarker("Text", "meta", 1), "state", 2), "state", 3);
    expect(body).toBe("Text\n\n<!-- tribunal-state: 3 -->\n<!-- tribunal-meta: 1 -->");
    expect(readMarker(`${body}\n`.replaceAll("\n", "\r\n"), "state", z.number())).toBe(3);
    expect(withoutMarkers(body)).toBe("Text");
  });

  it.each([
    "<!-- tribunal-state: 1 -->\n\nText",
    "```\n<!-- tribunal-state: 1 -->\n```\n\n<!-- tribunal-meta: 1 -->",
    "> <!-- tribunal-state: 1 -->",
    '<!-- tribunal-state: "1" -->',
    "<!-- tribunal-state: {1 -->",
    "<!-- tribunal-state: deflate:AAAA -->",
  ])("reads nothing from %j", (body) => expect(readMarker(body, "state", z.number())).toBeNull());

  it("shortens the text for a marker, and refuses data that cannot fit", () => {
    const body = withMarker("line\n".repeat(20_000), "state", "x".repeat(200_000), { compress: true });
    expect(body.length).toBeLessThanOrEqual(MAX_BODY_CHARACTERS);
    expect(readMarker(body, "state", z.string())).toHaveLength(200_000);
    expect(() => withMarker("", "state", "x".repeat(MAX_BODY_CHARACTERS))).toThrow(RangeError);
    expect(() => withMarker("", "state", "x".repeat(MAX_MARKER_BYTES), { compress: true })).toThrow(
      RangeError,
    );
  });
});

describe("renderInlineComment", () => {
  it("names who found it", () => {
    expect(renderInlineComment(aFinding({ personas: ["logic", "testing"] }))).toContain(
      "\nHigh · logic, testing\n",
    );
    const evidence = aFinding({ source: "scanner", tool: "ESLint", ruleId: "eqeqeq", personas: [] });
    expect(renderInlineComment(evidence)).toContain("High · Scanner (ESLint) · `eqeqeq`");
  });

  it("offers one click only for exactly the suggested code, on the head side", () => {
    const suggestion = "  ```js\n\trun();\n  ```";
    expect(suggestionsIn(renderInlineComment(aFinding({ suggestion })))).toEqual([suggestion]);
    for (const body of [
      renderInlineComment(aFinding({ suggestion, side: "base" })),
      renderInlineComment(aFinding({ suggestion }), { oneClick: false }),
      renderInlineComment(aFinding({ suggestion: "run(\u202e);" })),
      renderInlineComment(aFinding({ suggestion: "x".repeat(MAX_SUGGESTION_LENGTH + 1) })),
    ]) {
      expect(suggestionsIn(body)).toEqual([]);
    }
  });

  it("always carries its own finding's id", async () => {
    await fc.assert(
      fc.property(trickyText, (text) => {
        const finding = aFinding({ title: text, message: text, suggestion: text });
        expect(readFindingId(renderInlineComment(finding))).toBe(finding.id);
      }),
      { numRuns: 50 },
    );
  });
});

describe("status notes", () => {
  const body = renderInlineComment(aFinding());

  it("marks a review stale once, with the latest commit", () => {
    const first = withStaleMarker(body, { oldSha: "1111111aa", newSha: "2222222bb", url: null });
    const latest = { oldSha: "1111111aa", newSha: "3333333cc", url: "https://github.example/review" };
    expect(withStaleMarker(first, latest)).toBe(withStaleMarker(body, latest));
    expect(withStaleMarker(first, latest)).toMatch(
      /`1111111`.*`3333333`.*\(https:\/\/github.example\/review\)/,
    );
    expect(first.endsWith(body)).toBe(true);
  });

  it("marks a comment resolved, and undoes it exactly", () => {
    const resolved = markResolved(markResolved(body, "Fixed."), "Dismissed by @maintainer.");
    expect(resolved).toMatch(/^> \*\*Resolved.\*\* Dismissed by `@maintainer`/);
    expect(unmarkResolved(resolved)).toBe(body);
    expect(unmarkResolved(body)).toBe(body);
  });
});

it("renders an issue that stands alone", () => {
  const finding = aFinding({ title: `Ask @author ${"x".repeat(300)}`, suggestion: "return 0;" });
  const { title, body } = renderIssue(finding, {
    repositoryUrl: "https://github.example/acme/shop",
    headSha: "abc",
    pullNumber: 4,
  });
  expect(title).toHaveLength(MAX_TITLE_LENGTH);
  expect(title).not.toContain("@author");
  for (const part of ["High", "/blob/abc/src/orders.js#L2", finding.message, "```\nreturn 0;\n```", "#4"])
    expect(body).toContain(part);
  expect(readFindingId(body)).toBe(finding.id);
});

it("lists config errors before warnings, and counts the rest", () => {
  const warning = { level: "warning", file: "a.yml", line: null, message: "Unknown key." } as const;
  const body = renderConfigProblems([
    ...Array(MAX_PROBLEMS).fill(warning),
    { ...warning, level: "error", line: 3 },
  ]);
  expect(body).toContain("26 problems\n\n- **Error** in `a.yml:3`: Unknown key.");
  expect(body).toContain("1 more not listed");
});
