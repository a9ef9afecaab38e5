import { whyNotReviewed } from "../../config/pull-request-filter.ts";
import type { RepositorySettings } from "../../config/repository-config.ts";
import type { Pull } from "../../github/pulls.ts";
import { withoutSection } from "../../review/assist/description.ts";
import { getPullRow } from "../../store/pull-requests.ts";
import { lastPublished } from "../../store/reviews.ts";
import type { Trigger } from "../../store/tables/reviews.ts";
import type { PullContext } from "../pull-context.ts";

/** A person asked for these, so filters, drafts and a pause do not hold them back. */
const ASKED_FOR: Trigger[] = ["command", "rerun", "manual"];

/** What can be told without fetching the repository. */
export async function whyNeedless(
  { db, key }: PullContext,
  pull: Pull,
  trigger: Trigger,
): Promise<string | null> {
  if (pull.state !== "open" && trigger !== "manual") return `The pull request is ${pull.state}.`;
  if (ASKED_FOR.includes(trigger)) return null;
  if ((await getPullRow(db, key))?.paused) return "Reviews of this pull request are paused.";
  if (trigger === "reopened" || trigger === "upload") return null;
  return (await lastPublished(db, key))?.headSha === pull.headSha ? "It is reviewed already." : null;
}

export async function whyUnwanted(
  { db, key }: PullContext,
  settings: RepositorySettings,
  pull: Pull,
  trigger: Trigger,
): Promise<string | null> {
  if (trigger === "command" && !settings.commands.review.enabled) {
    return "The review command is switched off for this repository (commands.review.enabled).";
  }
  if (ASKED_FOR.includes(trigger)) return null;
  const { labels, authors } = settings.pullRequests;
  if (trigger === "label" && labels.include.length + labels.exclude.length === 0)
    return "Labels decide nothing here.";
  // A bot is reviewed only where the config lists authors, and the list then has to match it.
  if (pull.author.isBot && authors.include.length === 0) return "Pull requests by bots are not reviewed.";
  return whyNotReviewed(settings, {
    ...pull,
    description: withoutSection(pull.description),
    author: pull.author.login,
    // After the first review, a label can only let through a push that was held back.
    isPush: trigger === "push" || (trigger === "label" && (await lastPublished(db, key)) !== undefined),
  });
}
