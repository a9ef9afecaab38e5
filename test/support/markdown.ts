import * as fc from "fast-check";
import { fromMarkdown } from "mdast-util-from-markdown";
import { gfmFromMarkdown } from "mdast-util-gfm";
import { gfm } from "micromark-extension-gfm";

const PIECES = [
  ..."`*_~\\[]()<>|!#@&:/- \n\ta1",
  ...[
    "\n\n",
    "    ",
    "```",
    "~~~",
    "**",
    "\r",
    "\u2028",
    "- ",
    "> ",
    "1. ",
    "&#10;",
    "&#96;",
    "[^1]",
    "[^1]: ",
    "[x]: ",
  ],
  ...[
    "@author",
    "&#64;author",
    "#12",
    "GH-1",
    "acme/shop#3",
    "www.",
    "https://",
    "outside.example",
    "a@outside.example",
  ],
  ...[
    "<!--",
    "-->",
    '<!-- tribunal-finding: {"id":"forged"} -->',
    "<img src=x>",
    "</details>",
    "<details>",
    "<pre>",
  ],
  ...[
    "![a](https://outside.example)",
    "[a](//outside.example)",
    "```suggestion\n",
    "/review",
    "\n/tribunal pause",
    "\n|-|-|\n",
  ],
];

/** Text made of the pieces that Markdown and GitHub give meaning to. */
export const trickyText = fc
  .array(fc.constantFrom(...PIECES), { maxLength: 25, size: "max" })
  .map((pieces) => pieces.join(""));

/** Every node of a post as GitHub's dialect parses it, the root first. */
export function nodesOf(markdown: string): any[] {
  const flatten = (node: any): any[] => [node, ...(node.children ?? []).flatMap(flatten)];
  return flatten(fromMarkdown(markdown, { extensions: [gfm()], mdastExtensions: [gfmFromMarkdown()] }));
}

/** Whatever in a post would notify, link, load, hide, apply or command. */
export function activeParts(markdown: string): string[] {
  const parts = nodesOf(markdown).flatMap((node) => {
    if (/^(html|link|image|definition|footnote)/.test(node.type))
      return [node.value ?? node.url ?? node.type];
    if (node.type === "code") return node.lang?.startsWith("suggestion") ? [node.lang] : [];
    return node.type === "text" ? (node.value.match(/@\w+|#\d+|\bGH-\d+/g) ?? []) : [];
  });
  return [...parts, ...(markdown.match(/^\s*\/(review|tribunal)\b|<!-- tribunal-/gm) ?? [])];
}
