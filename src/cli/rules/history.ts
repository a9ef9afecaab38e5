import type { RepositoryConfig } from "../../config/repository-config.ts";
import { parseDiff } from "../../diff/parse-diff.ts";
import { UsageError } from "../../errors.ts";
import { gitText } from "../../repository/git.ts";
import type { Commit } from "../../repository/history.ts";
import { RepositoryError } from "../../repository/snapshot.ts";
import { skipReason } from "../../review/plan/skip-list.ts";
import { checkRules } from "../../rules/check-rules.ts";
import { findSecrets } from "../../rules/evidence/secrets.ts";
import type { Rule } from "../../rules/rule.ts";
import { applySilencing } from "../../rules/silence.ts";
import { shortSha } from "../../text/phrases.ts";
import { isAmong, type WorkingRules } from "./working-rules.ts";

export const MAX_HISTORY_COMMITS = 10_000;

export interface HistoryHit {
  ruleId: string;
  sha: string;
  subject: string;
  path: string;
  line: number;
  quote: string;
}

export interface History {
  commits: number;
  /** Newest first. */
  hits: HistoryHit[];
  notices: string[];
}

/** Reviews each of the last commits with today's rules. Merges are passed over: their commits come one by one. */
export async function replayHistory(rules: Rule[], count: number, working: WorkingRules): Promise<History> {
  const { git } = working.repository;
  if (!(await git.resolve("HEAD")))
    throw new UsageError("This branch has no commits yet. Leave out --history.");
  const commits = (await git.commits("HEAD", count)).filter(({ parents }) => parents.length <= 1);
  const plain = rules.filter(({ check }) => check.kind === "plain");
  const history: History = {
    commits: 0,
    hits: [],
    notices: plain.map(({ id }) => `Rule ${id} is in plain language, and is not replayed.`),
  };
  for (const commit of commits) {
    try {
      const { hits, notices } = await replayCommit(commit, rules, working);
      history.commits++;
      history.hits.push(...hits);
      history.notices.push(...notices.map((notice) => `${shortSha(commit.sha)}: ${notice}`));
    } catch (error) {
      if (!(error instanceof RepositoryError)) throw error;
      history.notices.push(`${shortSha(commit.sha)} was not replayed: ${error.message}`);
    }
  }
  return history;
}

async function replayCommit(
  { sha, parents, subject, date, endsHistory }: Commit,
  rules: Rule[],
  { repository, config }: WorkingRules,
): Promise<Omit<History, "commits">> {
  if (endsHistory) throw new RepositoryError("the shallow clone ends here. Run git fetch --unshallow.");
  const base = parents[0] ?? (await gitText(repository.root, ["hash-object", "-t", "tree", "/dev/null"]));
  const files = parseDiff(await repository.git.diff(base, sha)).filter(
    (file) => !(config.forPath(file.path).ignored ?? skipReason(file)),
  );
  const head = repository.git.snapshot(sha);
  const { findings, notices } = await checkRules({
    files,
    head,
    rulesFor: (path) => rulesOn(path, rules, config),
  });
  const { kept } = await applySilencing(findings, { files, head, now: new Date(date) });
  if (kept.length === 0) return { hits: [], notices };
  const { mask } = await findSecrets(files.filter((file) => kept.some(({ path }) => path === file.path)));
  const hits = kept.map(({ ruleId, path, line, quote }) => ({
    ruleId: ruleId ?? "",
    sha,
    subject: mask(subject),
    path,
    line,
    quote: mask(quote),
  }));
  return { hits, notices };
}

// A rule that is off everywhere is still replayed, so that a team can try it before switching it on.
function rulesOn(path: string, rules: Rule[], config: RepositoryConfig): Rule[] {
  const here = config.forPath(path);
  return rules.filter((rule) => isAmong(rule, here.rules) || !isAmong(rule, config.rules));
}
