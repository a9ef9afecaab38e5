import type { RepositoryConfig } from "../../config/repository-config.ts";
import { likeness } from "../../decisions/match.ts";
import { canCarryComment } from "../../diff/file-diff.ts";
import { byImportance, type Finding } from "../../findings/finding.ts";
import type { Persona } from "../../personas/persona.ts";
import { inertCode } from "../../text/markdown-code.ts";
import { counted } from "../../text/phrases.ts";
import { readPrompt } from "../../text/prompt-file.ts";
import type { SignedClaim } from "../ask.ts";
import { call } from "../call.ts";
import { withoutDecided } from "../decided.ts";
import { type Followed, follow } from "../follow.ts";
import { ground } from "../ground.ts";
import { squeeze } from "../locate.ts";
import { linesApart, merge } from "../merge.ts";
import { narrow } from "../narrow.ts";
import { type Assignment, plan } from "../plan/plan.ts";
import { select } from "../plan/select.ts";
import { SPECIALIST_PROMPT } from "../prompts/specialist.ts";
import { fresh } from "../recall.ts";
import { SPECIALIST_ANSWER } from "../specialist-answer.ts";
import { verify } from "../verify.ts";
import { openWorkspace, type Workspace } from "../workspace.ts";
import type { AssistRequest } from "./command.ts";
import { inAuthorsWords } from "./description.ts";

const IMPROVER: Persona = {
  name: "improve",
  description: "Edits that can be committed with one click",
  category: "logic",
  globs: ["*"],
  blocking: false,
  alert: false,
  prompt: readPrompt("improve.md", import.meta.url),
};

export type Suggestion = Finding & { suggestion: string };

/** A suggestion that anyone has posted. `line` is its last, and null once it is outdated. */
export interface PostedSuggestion {
  path: string;
  line: number | null;
  code: string;
}

export interface Improvements {
  /** Most important first. No two share a line. */
  suggestions: Suggestion[];
  /** Why there may be more. */
  gaps: string[];
}

/** A review by one persona, of which only the new, verified, one-click fixes are kept. */
export async function improve(request: AssistRequest, posted: PostedSuggestion[]): Promise<Improvements> {
  const config = forImprover(request.config);
  const workspace = await openWorkspace({ ...inAuthorsWords(request), config, full: true });
  const selection = await select(workspace);
  const earlier = (await follow(workspace)).filter(
    ({ state, finding }) => state === "open" && finding.placement !== "overflow",
  );
  const known = earlier.flatMap(({ finding, present }) => (present ? { ...finding, tool: "posted" } : []));

  const claims = await askImprover(await plan(selection, known, workspace), workspace);
  const found = merge(await narrow(await ground(claims, workspace), workspace));
  const candidates = (await oneClickOnly(found, workspace))
    .filter((one) => !isRepeat(one, earlier, posted))
    .map((one) => {
      const inFile = earlier.filter(({ finding }) => finding.path === one.path);
      return { ...fresh(one, inFile, workspace), needsVerifier: true };
    });
  const verified = (await verify(await withoutDecided(candidates, workspace), workspace))
    .map(({ finding }) => finding)
    .filter(({ verification }) => verification === "confirmed" || !config.settings.subsystems.verifier);

  const unread =
    [...selection.statuses.values()].filter((file) => file.unread).length + request.change.unlistedFiles;
  return {
    suggestions: apart(verified.filter(hasSuggestion)).slice(0, config.settings.maxComments),
    gaps: [
      ...new Set(workspace.ledger.gaps),
      ...(unread > 0 ? [`${counted(unread, "file")} went unread.`] : []),
    ],
  };
}

/** The stages of a review then run with the improver as their one reader, and with this command's settings. */
function forImprover(config: RepositoryConfig): RepositoryConfig {
  const { settings } = config;
  const personas = [{ name: IMPROVER.name, blocking: false, instructions: [] }];
  return {
    ...config,
    settings: { ...settings, commands: { ...settings.commands, review: settings.commands.improve } },
    personas: [IMPROVER],
    forPath: (path) => ({ ...config.forPath(path), personas, rules: [] }),
  };
}

async function askImprover(assignments: Assignment[], workspace: Workspace): Promise<SignedClaim[]> {
  const { ledger, tools } = workspace;
  const question = { step: "improve", system: SPECIALIST_PROMPT, answer: SPECIALIST_ANSWER, tools };
  const answers = assignments.map(async ({ model, parts, paths }) => ({
    paths,
    answer: await call(model, { ...question, parts }, workspace),
  }));
  return (await Promise.all(answers)).flatMap(({ paths, answer }) => {
    if (answer.outcome !== "failed")
      return answer.value.claims.map((claim) => ({ ...claim, persona: IMPROVER }));
    ledger.gaps.push(`${counted(paths.length, "file")} went unread: ${answer.error}`);
    return [];
  });
}

function hasSuggestion(finding: Finding): finding is Suggestion {
  return finding.suggestion !== null;
}

// One click commits the code as posted, so it must need no altering to be safe.
async function oneClickOnly(findings: Finding[], { files, mask }: Workspace): Promise<Suggestion[]> {
  const kept = findings.filter(hasSuggestion).map(async (one) => {
    const file = files.get(one.path);
    const intact = inertCode(await mask(one.suggestion)) === one.suggestion;
    if (!intact || !file || !canCarryComment(file, one)) return [];
    return { ...one, title: await mask(one.title), message: await mask(one.message) };
  });
  return (await Promise.all(kept)).flat();
}

function isRepeat(one: Suggestion, earlier: Followed[], posted: PostedSuggestion[]): boolean {
  const code = squeeze(one.suggestion);
  const isReported = ({ finding, present }: Followed): boolean =>
    (present && overlap(one, finding)) ||
    likeness(one, finding).same ||
    // It would undo the fix for an earlier one.
    (finding.path === one.path && squeeze(finding.quote) === code);
  const isSuggested = ({ path, line, code: theirs }: PostedSuggestion): boolean =>
    path === one.path &&
    (squeeze(theirs) === code || (line !== null && line >= one.line && line <= one.endLine));
  return earlier.some(isReported) || posted.some(isSuggested);
}

/** Committing one suggestion would outdate another on its lines. */
function apart(suggestions: Suggestion[]): Suggestion[] {
  const kept: Suggestion[] = [];
  for (const one of suggestions.toSorted(byImportance)) {
    if (!kept.some((other) => overlap(one, other))) kept.push(one);
  }
  return kept;
}

function overlap(a: Finding, b: Finding): boolean {
  return a.path === b.path && a.side === b.side && linesApart(a, b) === 0;
}
