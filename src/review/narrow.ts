import { type Finding, isAtLeast } from "../findings/finding.ts";
import type { Rule } from "../rules/rule.ts";
import { applySilencing } from "../rules/silence.ts";
import { sift } from "./ledger.ts";
import type { Workspace } from "./workspace.ts";

/** Sets aside what the team does not want posted: by config, by a rule's mode, or by a comment in the code. */
export async function narrow(findings: Finding[], workspace: Workspace): Promise<Finding[]> {
  const { request, ledger, files } = workspace;
  const wanted = sift(findings, ledger, (finding) => objectionOfConfig(finding, workspace));
  const { kept, silenced } = await applySilencing(wanted, {
    files: [...files.values()],
    head: request.revisions?.head ?? null,
    now: new Date(),
  });
  // A comment outside the diff is read from the file itself, which nothing has masked.
  for (const one of silenced) ledger.silenced.push({ ...one, reason: await workspace.mask(one.reason) });
  const isObserved = (finding: Finding): boolean => ruleOf(finding, workspace)?.mode === "observe";
  ledger.observed.push(...kept.filter(isObserved));
  return kept.filter((finding) => !isObserved(finding));
}

export function ruleOf({ source, path, ruleId }: Finding, { request }: Workspace): Rule | undefined {
  if (source !== "rule" && source !== "persona") return undefined;
  return request.config.forPath(path).rules.find(({ id }) => id === ruleId);
}

export function awaitsVerifier(finding: Finding, workspace: Workspace): boolean {
  if (finding.source === "persona") return isAtLeast(finding.severity, "medium");
  return ruleOf(finding, workspace)?.verify ?? false;
}

// Strictness and categories tune the personas. A rule that a team wrote or left on is wanted as it is.
function objectionOfConfig(finding: Finding, { request }: Workspace): string | null {
  if (finding.source !== "persona") return null;
  const { ignored, strictness, categories } = request.config.forPath(finding.path);
  if (ignored) return "its file is ignored by the configuration";
  if (finding.ruleId !== null) return null;
  if (!categories.includes(finding.category)) return `the category ${finding.category} is switched off`;
  if (strictness === "chill" && !isAtLeast(finding.severity, "high")) return "below the strictness setting";
  const isDoubtfulNit = finding.severity === "low" && finding.confidence === "low";
  return isDoubtfulNit && strictness !== "assertive" ? "a nit of low confidence" : null;
}
