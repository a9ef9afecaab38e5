import { addedLines, type FileDiff } from "../../diff/file-diff.ts";
import { createFinding, type Finding, isAtLeast, SEVERITIES, type Severity } from "../../findings/finding.ts";
import type { Revisions } from "../../repository/snapshot.ts";
import { counted, oneLine, shorten } from "../../text/phrases.ts";
import { changedDependencies, type PlacedDependency } from "./changed-dependencies.ts";
import type { VulnerabilitySource } from "./osv.ts";
import type { Advisory } from "./osv-record.ts";
import { maskSecretsSync } from "./secrets.ts";
import { compareVersions } from "./versions.ts";

const MAX_LISTED_ADVISORIES = 5;
const MAX_SUMMARY_LENGTH = 160;
const UNRATED: Severity = "medium";

/** One finding for each vulnerable version that the change brings in. Throws where the source fails. */
export async function dependencyFindings(
  files: FileDiff[],
  revisions: Revisions | null,
  source: VulnerabilitySource,
  signal?: AbortSignal,
): Promise<Finding[]> {
  const dependencies = await changedDependencies(files, revisions);
  if (dependencies.length === 0) return [];
  const advisories = await source.lookUp(dependencies, signal);
  return dependencies.flatMap((dependency, index) => {
    const flaws = distinctFlaws(advisories[index] ?? []);
    return flaws.length > 0 ? [toFinding(onAddedLine(dependency, files), flaws)] : [];
  });
}

/** Where only the name above a version changed, that line is the change. */
function onAddedLine(dependency: PlacedDependency, files: FileDiff[]): PlacedDependency {
  const added = files.filter((file) => file.path === dependency.path).flatMap(addedLines);
  return {
    ...dependency,
    ...added.findLast(({ line }) => line === dependency.line || line === dependency.line - 1),
  };
}

/** Most severe first. Of the records that several databases keep of one flaw, a rated one is chosen. */
function distinctFlaws(advisories: Advisory[]): Advisory[] {
  const rank = ({ severity }: Advisory): number => SEVERITIES.indexOf(severity ?? UNRATED);
  const seen = new Set<string>();
  return advisories
    .toSorted(
      (a, b) =>
        Number(!a.severity) - Number(!b.severity) || rank(a) - rank(b) || a.id.localeCompare(b.id, "en"),
    )
    .filter(({ id, aliases }) => {
      const isNew = ![id, ...aliases].some((name) => seen.has(name));
      for (const name of [id, ...aliases]) seen.add(name);
      return isNew;
    })
    .sort((a, b) => rank(a) - rank(b));
}

function toFinding({ name, version, path, line, text }: PlacedDependency, flaws: Advisory[]): Finding {
  const severity = flaws[0]?.severity ?? UNRATED;
  const listed = flaws.slice(0, MAX_LISTED_ADVISORIES).map(describe);
  const more = flaws.length > listed.length ? [`- and ${flaws.length - listed.length} more`] : [];
  return createFinding({
    path,
    line,
    quote: maskSecretsSync(text, path),
    severity,
    category: "security",
    title: `${name} ${version} has ${counted(flaws.length, "known vulnerability", "known vulnerabilities")}`,
    message: [remedy(flaws), "", ...listed, ...more].join("\n"),
    source: "dependency",
    tool: "OSV",
    // Tells apart two packages whose lines in a lock file read the same.
    ruleId: `osv/${name}`,
    blocking: isAtLeast(severity, "high"),
  });
}

function remedy(flaws: Advisory[]): string {
  const fixes = flaws.flatMap(({ fixedIn }) => fixedIn ?? []).sort(compareVersions);
  if (fixes.length === 0)
    return "No fixed version is known. Check whether the flaw can be reached, or use another package.";
  const unfixed = flaws.length - fixes.length;
  return `Upgrade to ${fixes.at(-1)} or later.${unfixed > 0 ? ` No fix is known for ${unfixed} of them.` : ""}`;
}

function describe({ id, aliases, severity, summary, fixedIn }: Advisory): string {
  const facts = [
    aliases.find((alias) => alias.startsWith("CVE-")),
    severity ?? "unrated",
    fixedIn && `fixed in ${fixedIn}`,
  ];
  return `- ${id} (${facts.filter(Boolean).join(", ")})${summary && `: ${shorten(oneLine(summary), MAX_SUMMARY_LENGTH)}`}`;
}
