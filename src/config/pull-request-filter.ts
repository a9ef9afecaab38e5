import { quoted } from "./read-fields.ts";
import type { Filter, RepositorySettings } from "./repository-config.ts";

export interface PullRequestFacts {
  draft: boolean;
  labels: string[];
  author: string;
  baseBranch: string;
  title: string;
  description: string;
  /** Whether new commits, not the opening of the pull request, prompt this review. */
  isPush: boolean;
}

/** Why the settings rule out an automatic review, or null. A review that someone asks for need not pass. */
export function whyNotReviewed(
  { pullRequests }: Pick<RepositorySettings, "pullRequests">,
  pull: PullRequestFacts,
): string | null {
  if (!pullRequests.automatic) return "Automatic reviews are off (pullRequests.automatic).";
  if (pull.draft && !pullRequests.drafts) return "Drafts are not reviewed (pullRequests.drafts).";
  if (pull.isPush && !pullRequests.onPush) return "Pushes are not reviewed (pullRequests.onPush).";
  const { labels, authors, branches, keywords } = pullRequests;
  const text = `${pull.title}\n${pull.description}`.toLowerCase();
  return (
    whyFiltered("labels", labels, (pattern) => pull.labels.some((label) => matchesName(pattern, label))) ??
    whyFiltered("authors", authors, (pattern) => matchesAuthor(pattern, pull.author)) ??
    whyFiltered("branches", branches, (pattern) => matchesName(pattern, pull.baseBranch)) ??
    whyFiltered("keywords", keywords, (keyword) => mentions(text, keyword.toLowerCase()))
  );
}

function whyFiltered(key: string, filter: Filter, matches: (pattern: string) => boolean): string | null {
  const excluded = filter.exclude.find(matches);
  if (excluded !== undefined) return `It matches ${quoted(excluded)} in pullRequests.${key}.exclude.`;
  if (filter.include.length === 0 || filter.include.some(matches)) return null;
  return `It matches nothing in pullRequests.${key}.include.`;
}

/** GitHub shows `renovate[bot]` as `renovate`, and people write what they see. */
function matchesAuthor(pattern: string, login: string): boolean {
  const name = pattern.replace(/^@/, "");
  return matchesName(name, login) || matchesName(`${name}[bot]`, login);
}

/** Only `*` is special, since brackets are part of a bot's login. */
function matchesName(pattern: string, name: string): boolean {
  const text = name.toLowerCase();
  const [first = "", ...middle] = pattern.toLowerCase().split("*");
  const last = middle.pop();
  if (last === undefined) return text === first;
  let position = first.length;
  for (const piece of middle) {
    const found = text.indexOf(piece, position);
    if (found === -1) return false;
    position = found + piece.length;
  }
  return text.startsWith(first) && text.slice(position).endsWith(last);
}

/** "wip" is not mentioned by "swipe". */
function mentions(text: string, keyword: string): boolean {
  const joins = (at: number): boolean => at > 0 && /^[\p{sc=Latin}\d]{2}$/u.test(text.slice(at - 1, at + 1));
  for (let at = text.indexOf(keyword); at !== -1; at = text.indexOf(keyword, at + 1)) {
    if (!joins(at) && !joins(at + keyword.length)) return true;
  }
  return false;
}
