import { stat } from "node:fs/promises";
import { basename } from "node:path";
import type { Command } from "commander";
import type { Environment } from "../../config/environment.ts";
import { UsageError } from "../../errors.ts";
import { createModelTeam } from "../../models/team.ts";
import { gitText } from "../../repository/git.ts";
import { openLocalRepository } from "../../repository/local.ts";
import { candidatesFromDecisions } from "../../rules/mining/accepted-findings.ts";
import { type Candidate, ranked } from "../../rules/mining/candidate.ts";
import { type MinedRepository, mineHistory } from "../../rules/mining/mine.ts";
import { type Offer, reportJson, reportText } from "../../rules/mining/report.ts";
import { reword } from "../../rules/mining/reword.ts";
import { findEquivalent, readSavedRules, saveRule } from "../../rules/mining/save.ts";
import { terminalText } from "../../text/terminal.ts";
import { announceDotenvKeys, commandEnvironment } from "../environment.ts";
import { decisionsOfOrigins } from "./origin-decisions.ts";

const HELP = `
Examples:
  tribunal rules mine                      List the fixes that this repository repeats
  tribunal rules mine --write              Save them in .tribunal/rules, in observe mode
  tribunal rules mine . ../api --json      Count another repository's fixes too`;

export function registerMine(rules: Command): void {
  rules
    .command("mine")
    .description("Offer repeated fixes and repeated accepted findings as rules")
    .argument("[REPO_DIR...]", "repositories to read (default: the current one)")
    .option("--write", "save the new rules in the first repository, in observe mode")
    .option("--json", "print JSON")
    .addHelpText("after", HELP)
    .action(mine);
}

async function mine(dirs: string[], flags: { write?: boolean; json?: boolean }): Promise<void> {
  const { repositories, notices } = await openRepositories(dirs.length > 0 ? dirs : ["."]);
  const [target] = repositories;
  const { candidates, ...mining } = await mineHistory(repositories.filter(({ isEmpty }) => !isEmpty));
  const environment = await commandEnvironment();
  const logged = await decisionsOfOrigins(
    environment,
    repositories.map(({ root }) => root),
  );
  notices.push(...mining.notices, ...logged.notices);

  const all = ranked([...candidates, ...candidatesFromDecisions(logged.decisions)]);
  const offers = target ? await offersFor(target, all) : [];
  const fresh = offers.filter(({ status }) => status === "new");
  if (fresh.length > 0) notices.push(...(await improveWording(fresh, environment)));
  if (flags.write && target) {
    for (const offer of fresh)
      offer.status = (await saveRule(target.root, offer.rule)) ? "written" : "exists";
  }

  for (const notice of notices) console.error(`tribunal: ${terminalText(notice)}`);
  const report = { ...mining, offers, notices };
  console.log(flags.json ? reportJson(report) : terminalText(reportText(report)));
}

async function openRepositories(
  dirs: string[],
): Promise<{ repositories: (MinedRepository & { isEmpty: boolean })[]; notices: string[] }> {
  const repositories: (MinedRepository & { isEmpty: boolean })[] = [];
  const notices: string[] = [];
  for (const dir of dirs) {
    const isFolder = (await stat(dir).catch(() => null))?.isDirectory();
    if (!isFolder) throw new UsageError(`There is no folder ${dir}. Check the path.`);
    const local = await openLocalRepository(dir);
    if (!local) {
      const place = dir === "." ? "This folder" : dir;
      throw new UsageError(`${place} is not in a git working tree. Name the folder of a clone.`);
    }
    const { root, git, workingTree } = local;
    if (repositories.some((other) => other.root === root)) continue;
    const namesakes = repositories.filter((other) => basename(other.root) === basename(root)).length;
    const name = namesakes > 0 ? `${basename(root)} (${namesakes + 1})` : basename(root);
    repositories.push({ name, root, tree: workingTree, isEmpty: (await git.resolve("HEAD")) === null });
    if ((await gitText(root, ["rev-parse", "--is-shallow-repository"])) === "true") {
      notices.push(`${name} is a shallow clone. Run git fetch --unshallow to mine all of its history.`);
    }
  }
  return { repositories, notices };
}

async function offersFor({ tree }: MinedRepository, candidates: Candidate[]): Promise<Offer[]> {
  const saved = await readSavedRules(tree);
  const offers: Offer[] = [];
  for (const candidate of candidates) {
    const equivalent = await findEquivalent(candidate.rule, saved);
    offers.push({
      ...candidate,
      status: equivalent ? "exists" : "new",
      file: equivalent ?? candidate.rule.file,
    });
  }
  return offers;
}

/** Rewords the offers in place, where a model is configured. Gives what went wrong, which is never fatal. */
async function improveWording(offers: Offer[], environment: Environment): Promise<string[]> {
  try {
    const team = createModelTeam(environment);
    if (!team) return [];
    announceDotenvKeys(environment);
    const { candidates, notices } = await reword(offers, team.modelFor("mine"));
    for (const [index, offer] of offers.entries()) offer.rule = candidates[index]?.rule ?? offer.rule;
    return notices;
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    return [`No model could be used, so the wording is plain: ${error.message}`];
  }
}
