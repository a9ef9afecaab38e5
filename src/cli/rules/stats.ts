import type { Command } from "commander";
import { fullName, parseRepositoryName } from "../../github/refs.ts";
import { OUTCOMES } from "../../rules/governance/outcome.ts";
import { describeRate, percent } from "../../rules/governance/rate.ts";
import type { RuleStanding, Standing } from "../../rules/governance/stats.ts";
import type { StaleSuppression } from "../../rules/governance/suppressions.ts";
import { repositoryStats } from "../../store/rule-stats.ts";
import { counted, oneLine, shorten } from "../../text/phrases.ts";
import { terminalText } from "../../text/terminal.ts";
import { duration, isoDay } from "../../time.ts";
import { commandEnvironment } from "../environment.ts";
import { findDatabase, warnIfNoDatabase, withStore } from "../store.ts";

const MAX_LISTED_SUPPRESSIONS = 10;

type Row = [label: string, text: string | null];

const HELP = `
Reads the service's database. A rate shows its sample and its 95% interval.

Examples:
  tribunal rules stats acme/shop
  docker compose exec tribunal tribunal rules stats acme/shop --json`;

export function registerStats(rules: Command): void {
  rules
    .command("stats")
    .description("Show what became of each rule's and persona's findings, with advice")
    .argument("<OWNER/REPO>")
    .option("--json", "print JSON")
    .addHelpText("after", HELP)
    .action(showStats);
}

async function showStats(name: string, flags: { json?: boolean }): Promise<void> {
  const repository = fullName(parseRepositoryName(name)).toLowerCase();
  const database = await findDatabase(await commandEnvironment());
  warnIfNoDatabase(database, "if present");
  const stats = await withStore(database, "if present", ({ db }) => repositoryStats(db, repository));
  if (flags.json) return console.log(JSON.stringify({ repository, ...stats }, null, 2));
  const sections = [
    ...stats.rules.map((rule) => section(`Rule ${rule.name}`, [...stageRows(rule), ...figureRows(rule)])),
    ...stats.personas.map((persona) => section(`Persona ${persona.name}`, figureRows(persona))),
  ];
  console.log(terminalText(sections.join("\n\n")) || `No rules or findings are recorded for ${repository}.`);
}

function section(heading: string, rows: Row[]): string {
  const lines = rows.flatMap(([label, text]) => (text ? `  ${label.padEnd(17)}${oneLine(text)}` : []));
  return [oneLine(heading), ...lines].join("\n");
}

function stageRows({ mode, class: kind, budget, demotion }: RuleStanding): Row[] {
  return [
    ["Mode", `${mode} (${kind}, with a false-positive budget of ${percent(budget)})`],
    ["Demoted", demotion && `from ${demotion.from} on ${isoDay(demotion.at)}. ${demotion.reason}`],
  ];
}

function figureRows(standing: Standing): Row[] {
  const { fired, posted, outcomes, acceptance, falsePositives, medianMsToFix } = standing;
  const { staleSuppressions, recommendation } = standing;
  const seen = OUTCOMES.filter((outcome) => outcomes[outcome] > 0);
  const unlisted = staleSuppressions.length - MAX_LISTED_SUPPRESSIONS;
  return [
    ["Fired", `${counted(fired, "time")}, ${posted} posted`],
    ["Outcomes", seen.map((outcome) => `${outcomes[outcome]} ${outcome.replace("_", " ")}`).join(", ")],
    ["Acceptance", acceptance && describeRate(acceptance)],
    ["False positives", falsePositives && describeRate(falsePositives)],
    ["Time to fix", medianMsToFix === null ? null : `${duration(medianMsToFix)} (median)`],
    ...staleSuppressions.slice(0, MAX_LISTED_SUPPRESSIONS).map(suppressionRow),
    ["", unlisted > 0 ? `and ${unlisted} more, which --json lists` : null],
    ["Advice", `${recommendation.action}. ${recommendation.reason}`],
  ];
}

function suppressionRow({ status, decisionId, path, reason, createdAt, expiresAt }: StaleSuppression): Row {
  const what = `${decisionId === null ? "tribunal-ignore" : `decision ${decisionId}`} in ${path}`;
  const when = status === "expired" ? `ended ${isoDay(expiresAt ?? "")}` : `since ${isoDay(createdAt)}`;
  return [status === "expired" ? "Expired" : "Old", `${what}, ${when}: ${shorten(reason, 100)}`];
}
