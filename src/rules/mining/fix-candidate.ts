import { counted, oneLine, shorten } from "../../text/phrases.ts";
import { maskSecrets } from "../evidence/secrets.ts";
import { runExamples } from "../examples.ts";
import { defineRule } from "../parse-rule.ts";
import { type Candidate, countDistinct, MAX_EXAMPLES, RULES_FOLDER, ruleId, scoreOf } from "./candidate.ts";
import type { Tally } from "./census.ts";
import type { Draft } from "./draft.ts";
import { gravityOf } from "./messages.ts";

const MAX_LISTED_COMMITS = 20;
const MAX_SUBJECT_LENGTH = 120;

/** Null where the rule would hold a secret, or where the rule engine does not accept it with its examples. */
export async function candidateFromFixes({ draft, places }: Tally): Promise<Candidate | null> {
  const { cluster, shape, check, languages, members } = draft;
  const code = `${members.map((member) => member.shape.pattern).join("\n")}\n${shape.fix}`;
  if ((await maskSecrets(code)) !== code) return null;

  const commits = await Promise.all(
    members.map(async ({ fix: { commit } }) => ({
      ...commit,
      subject: shorten(await maskSecrets(commit.subject), MAX_SUBJECT_LENGTH),
    })),
  );
  const support = {
    occurrences: commits.length,
    authors: countDistinct(commits, (commit) => commit.author),
    repositories: countDistinct(commits, (commit) => commit.repository),
  };
  const { severity, isSecurity } = gravityOf(commits.map((commit) => commit.subject));
  const [faulty, fixed] = [shape.pattern, shape.fix].map(readable);
  const id = ruleId([...shape.anchors, shape.fix.replace(/\$+[A-Z]+/g, " ")], cluster.key);
  const fields = {
    title: shorten(`Use ${fixed} instead of ${faulty}`, 100),
    message: `\`${faulty}\` was changed to \`${fixed}\` in ${counted(commits.length, "fixing commit")}. Check whether this needs the same fix.`,
    rationale: [
      `Mined from these commits, by ${counted(support.authors, "author")}:`,
      ...commits.slice(0, MAX_LISTED_COMMITS).map(({ repository, sha, subject }) => {
        return `- ${support.repositories > 1 ? `${repository} ` : ""}${sha.slice(0, 12)} ${oneLine(subject)}`;
      }),
      ...(commits.length > MAX_LISTED_COMMITS ? [`- and ${commits.length - MAX_LISTED_COMMITS} more`] : []),
    ].join("\n"),
    severity,
    class: isSecurity ? "security" : "reliability",
    mode: "observe",
    languages,
    rule: check.rule,
    constraints: check.constraints,
    fix: shape.fix,
  };
  const { rule } = defineRule({ id, file: `${RULES_FOLDER}/${id}.yml`, folder: "", fields });
  if (!rule) return null;

  for (const { fix } of shortestFirst(draft)) {
    const [bad, good] = [await maskSecrets(fix.before), await maskSecrets(fix.after)];
    const { passed } = await runExamples({ ...rule, examples: { bad: [bad], good: [good] } });
    if (!passed || rule.examples.bad.includes(bad)) continue;
    rule.examples.good.push(good);
    if (rule.examples.bad.push(bad) === MAX_EXAMPLES) break;
  }
  if (rule.examples.bad.length === 0) return null;
  const score = scoreOf(severity, support);
  return { rule, pattern: shape.pattern, support, score, firesToday: places, commits, findings: [] };
}

function shortestFirst({ members }: Draft): Draft["members"] {
  return members.toSorted((a, b) => a.fix.before.length - b.fix.before.length);
}

function readable(template: string): string {
  return template.replace("$$$ARGS", "...").replace(/\$(?=[A-Z]\b)/g, "");
}
