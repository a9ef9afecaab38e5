import { messageOf } from "../errors.ts";
import type { Finding } from "../findings/finding.ts";
import { whenRefused } from "../repository/snapshot.ts";
import { checkRules } from "../rules/check-rules.ts";
import { dependencyFindings } from "../rules/evidence/dependencies.ts";
import { scannerFindings } from "../rules/evidence/scanner-findings.ts";
import { MAX_WIDENED_FILES } from "./plan/excerpts.ts";
import type { Selection } from "./plan/select.ts";
import { MAX_CONTEXT_FILE_BYTES, type Workspace } from "./workspace.ts";

export interface Evidence {
  findings: Finding[];
  /** The sources that ran to the end, so that what they no longer report is known to be gone. */
  complete: Set<Finding["source"]>;
}

/** Everything that needs no model. A source that fails is reported, and the review goes on. */
export async function check({ checkable, toRead }: Selection, workspace: Workspace): Promise<Evidence> {
  const { request, ledger, files } = workspace;
  const { config, revisions, vulnerabilities, scannerReports = [], signal } = request;
  const { subsystems } = config.settings;
  const head = revisions?.head ?? null;
  const complete: Evidence["complete"] = new Set(["secret", "rule"] as const);

  // Read together, the files that the rules and later the prompts need cost one git process.
  await Promise.all(
    toRead
      .slice(0, MAX_WIDENED_FILES)
      .map(({ path }) => head?.readFile(path, MAX_CONTEXT_FILE_BYTES).catch(whenRefused(null))),
  );

  const gather = async (
    source: Finding["source"],
    name: string,
    find: () => Promise<Finding[]>,
  ): Promise<Finding[]> => {
    try {
      return await find();
    } catch (error) {
      signal?.throwIfAborted();
      complete.delete(source);
      // The team's own rules can block, so a review without them cannot approve.
      (source === "rule" ? ledger.gaps : ledger.notices).push(`${name} did not run: ${messageOf(error)}`);
      return [];
    }
  };

  const secrets = workspace.secrets.filter(({ path }) => subsystems.secrets && !config.forPath(path).ignored);
  const found = await Promise.all([
    gather("rule", "The rules", async () => {
      const checked = await checkRules({
        files: checkable,
        head,
        rulesFor: (path) => config.forPath(path).rules,
      });
      ledger.notices.push(...checked.notices);
      if (checked.notices.length > 0) complete.delete("rule");
      return checked.findings;
    }),
    gather("scanner", "The scanner results", async () =>
      subsystems.scanners ? scannerFindings(scannerReports, checkable, head) : [],
    ),
    gather("dependency", "The check for vulnerable dependencies", async () =>
      subsystems.dependencies && vulnerabilities
        ? dependencyFindings([...files.values()], revisions, vulnerabilities, signal)
        : [],
    ),
  ]);
  // Scanners can quote the very secret that they found.
  const mask = async (finding: Finding): Promise<Finding> => {
    const { title, message, quote, suggestion } = finding;
    const intact = suggestion === null || (await workspace.mask(suggestion)) === suggestion;
    return {
      ...finding,
      title: await workspace.mask(title),
      message: await workspace.mask(message),
      quote: await workspace.mask(quote, finding.path),
      suggestion: intact ? suggestion : null,
    };
  };
  return { findings: await Promise.all([...secrets, ...found.flat()].map(mask)), complete };
}
