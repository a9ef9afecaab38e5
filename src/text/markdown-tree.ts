import type { Nodes, PhrasingContent, RootContent } from "mdast";
import { inertCode, inertSpan, visibleText } from "./markdown-code.ts";

/** What GitHub, or a bot that reads the post, would act on in plain text. Inside code it does nothing. */
const ACTIVE_TEXT = new RegExp(
  [
    /(?:\b[a-z][a-z\d+]{0,15}:\/\/|(?:https?|ftp):\/\/|www\.|mailto:|xmpp:)(?:\S*[^\s.,:;!?)'"])?/, // an address
    /[\w.+-]{0,64}@[\w.-](?:[\w./-]*\w)?/, // a mention or an email address
    /(?:[\w.-]{1,100}\/[\w.-]{1,100})?#\d\w*|\bGH-\d+/, // an issue
    /(?<=^[^\S\n]{0,8})\/[a-z][\w/-]*/, // a slash command
  ]
    .map((pattern) => pattern.source)
    .join("|"),
  "gim",
);

/** Fences that GitHub applies or draws. */
const ACTIVE_LANGUAGE = /^(?:suggestion|mermaid|math|geojson|topojson|stl)/i;

/** Rebuilds a tree from harmless nodes alone. With `keepLinks`, links to web addresses stay. */
function defuse(nodes: RootContent[], keepLinks: boolean): RootContent[] {
  const pieces = joinNeighbours(nodes.flatMap((node) => unwrap(node, keepLinks)));
  return joinNeighbours(pieces.flatMap((node) => (node.type === "text" ? quoteActive(node.value) : [node])));
}

/** Whether a parsed post does nothing but show text. */
export function isInert(node: Nodes, keepLinks: boolean): boolean {
  switch (node.type) {
    case "text":
      return node.value.search(ACTIVE_TEXT) < 0;
    case "code":
      return !ACTIVE_LANGUAGE.test(node.lang ?? "");
    case "link":
      return keepLinks;
    case "html":
    case "image":
    case "definition":
    case "footnoteDefinition":
      return false;
    default:
      return !("children" in node) || node.children.every((child) => isInert(child, keepLinks));
  }
}

function unwrap(node: RootContent, keepLinks: boolean): RootContent[] {
  switch (node.type) {
    case "text":
      return [text(node.value)];
    case "html":
      // Shown as typed, because `List<String>` is a tag to the parser.
      return [text(node.value.replace(/<!--[\s\S]*?(?:-->|$)/g, ""))];
    case "image":
    case "imageReference":
      return [text(node.alt ?? "")];
    case "inlineCode":
      return [{ type: "inlineCode", value: inertSpan(node.value) }];
    case "code":
      return [{ type: "code", lang: plainLanguage(node.lang ?? ""), value: inertCode(node.value) }];
    case "link":
      if (keepLinks && /^https?:\/\//i.test(node.url)) {
        const isBare = node.children[0]?.type === "text" && node.children[0].value === node.url;
        const children = isBare ? node.children : (defuse(node.children, false) as PhrasingContent[]);
        return [{ type: "link", url: node.url, children }];
      }
      return node.children.flatMap((child) => unwrap(child, keepLinks));
    case "linkReference":
      return node.children.flatMap((child) => unwrap(child, keepLinks));
    case "footnoteDefinition":
      return defuseBlocks(node.children, keepLinks);
    case "heading":
      return unwrap(
        { type: "paragraph", children: [{ type: "strong", children: node.children }] },
        keepLinks,
      );
    case "blockquote":
    case "listItem":
      return [{ ...node, children: defuseBlocks(node.children, keepLinks) } as RootContent];
    case "break":
      return [text("\n")];
    default: {
      if (!("children" in node)) return [];
      const children = defuse(node.children, keepLinks);
      return children.length || node.type === "tableCell" ? [{ ...node, children } as RootContent] : [];
    }
  }
}

/** `defuse` for blocks, among which HTML turns into a paragraph of its own. */
export function defuseBlocks(nodes: RootContent[], keepLinks: boolean): RootContent[] {
  return nodes.flatMap((node) =>
    unwrap(node.type === "html" ? { type: "paragraph", children: [node] } : node, keepLinks),
  );
}

function plainLanguage(language: string): string | null {
  return /^[\w+#-]{1,20}$/.test(language) && !ACTIVE_LANGUAGE.test(language) ? language : null;
}

/** Character references are decoded by now, and may have spelled something invisible. */
function text(value: string): RootContent {
  return { type: "text", value: visibleText(value) };
}

function quoteActive(value: string): RootContent[] {
  const nodes: RootContent[] = [];
  let end = 0;
  for (const match of value.matchAll(ACTIVE_TEXT)) {
    nodes.push(text(value.slice(end, match.index)), { type: "inlineCode", value: inertSpan(match[0]) });
    end = match.index + match[0].length;
  }
  return [...nodes, text(value.slice(end))];
}

/** Two harmless texts can spell a mention together, and two code spans side by side undo each other. */
function joinNeighbours(nodes: RootContent[]): RootContent[] {
  const joined: RootContent[] = [];
  for (const node of nodes) {
    if (node.type === "text" && node.value === "") continue;
    const last = joined.at(-1);
    if (node.type === "text" && last?.type === "text") last.value += node.value;
    else if (node.type === "inlineCode" && last?.type === "inlineCode") {
      last.value = inertSpan(last.value + node.value);
    } else joined.push(node);
  }
  return joined;
}
