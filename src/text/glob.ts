/** The forms that one glob's braces stand for. */
export const MAX_GLOB_ALTERNATIVES = 32;

const TOKEN = /\\.|\[[!^]?[^\]\\]+\]|\*+|./gsu;

/** A list as in a `.gitignore`: the last pattern that matches decides. `!` also works inside a matched folder. */
export function globMatcher(globs: string[], compile = compileGlob): (path: string) => boolean {
  const patterns = globs.map((glob) => ({
    includes: !glob.startsWith("!"),
    matches: compile(glob.replace(/^!/, "")),
  }));
  const onlyExcludes = patterns.every(({ includes }) => !includes);
  return (path) => patterns.findLast(({ matches }) => matches(path))?.includes ?? onlyExcludes;
}

/**
 * One pattern in gitignore syntax, with `{a,b}` and in any letter case. Unlike the glob libraries, it never
 * retries a wildcard, so no pattern takes longer than its length times the path's.
 */
export function compileGlob(glob: string): (path: string) => boolean {
  // `[id]` is a set of characters to git, and a folder's name to web frameworks. Both match.
  const sources = new Set(
    (expandBraces(glob) ?? []).flatMap((form) => [toRegex(form, true), toRegex(form, false)]),
  );
  const regexes = [...sources].map((source) => new RegExp(source, "isu"));
  return (path) => regexes.some((regex) => regex.test(`${path}/`));
}

/** Null where there are more forms than the limit. */
export function expandBraces(glob: string): string[] | null {
  const forms: string[] = [];
  const pending = [glob];
  for (let form = pending.pop(); form !== undefined; form = pending.pop()) {
    const match = /(?<!\\)\{([^{}]*,[^{}]*)\}/.exec(form);
    if (!match) forms.push(form);
    else {
      const [before, after] = [form.slice(0, match.index), form.slice(match.index + match[0].length)];
      const choices = match[1]?.split(",") ?? [];
      pending.push(...choices.map((choice) => before + choice + after));
    }
    if (forms.length + pending.length > MAX_GLOB_ALTERNATIVES) return null;
  }
  return forms;
}

function toRegex(glob: string, hasSets: boolean): string {
  let groups = 0;
  // The first place where `wanted` fits is as good as any later one. A lookahead keeps the engine from trying those.
  const first = (skipped: string, wanted: string): string => {
    const group = `g${groups++}`;
    return `(?=(?<${group}>${skipped}*?${wanted}))\\k<${group}>`;
  };
  const nameToRegex = (name: string): string => {
    const pieces = [""];
    for (const token of name.match(TOKEN) ?? []) {
      if (token.startsWith("*")) pieces.push("");
      else pieces[pieces.length - 1] += tokenToRegex(token, hasSets);
    }
    const [start, ...middle] = pieces;
    const end = middle.pop();
    if (end === undefined) return `${start}/`;
    return `${start}${middle.map((piece) => first("[^/]", piece)).join("")}${first("[^/]", `${end}/`)}`;
  };

  const body = glob.replace(/\/$/, "");
  const names = (body.includes("/") ? body.replace(/^\.?\//, "") : `**/${body}`).split("/");
  const runs = [""];
  for (const name of names) {
    if (name === "**") runs.push("");
    else runs[runs.length - 1] += nameToRegex(name);
  }
  const [start, ...rest] = runs;
  const onlyInside = glob.endsWith("/") || names.at(-1) === "**";
  return `^${start}${rest.map((run) => first("(?:[^/]*/)", run)).join("")}${onlyInside ? "." : ""}`;
}

function tokenToRegex(token: string, hasSets: boolean): string {
  if (token === "?") return "[^/]";
  if (token.startsWith("\\") && token.length > 1) return literal(token.slice(1));
  if (!hasSets || !token.startsWith("[") || token.length === 1) return literal(token);
  const [, negation, members = ""] = /^\[([!^]?)(.+)\]$/su.exec(token) ?? [];
  const ranges = members.replace(/(.)-(.)|./gsu, (whole, from?: string, to?: string) => {
    if (from === undefined || to === undefined) return literal(whole);
    return (from.codePointAt(0) ?? 0) <= (to.codePointAt(0) ?? 0) ? `${literal(from)}-${literal(to)}` : "";
  });
  return `(?!/)[${negation ? "^" : ""}${ranges}]`;
}

function literal(text: string): string {
  return text.replace(/\W/gsu, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);
}
