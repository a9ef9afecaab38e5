import { lstat, mkdir, writeFile } from "node:fs/promises";
import { join, posix } from "node:path";
import { MAX_FILE_BYTES } from "../../config/limits.ts";
import { messageOf, UsageError } from "../../errors.ts";
import { type Snapshot, whenRefused } from "../../repository/snapshot.ts";
import { decodeText } from "../../text/decode.ts";
import { runExamples } from "../examples.ts";
import { parseRuleFile } from "../parse-rule.ts";
import type { Rule } from "../rule.ts";
import { RULES_FOLDER } from "./candidate.ts";
import { ruleFileText } from "./rule-file.ts";

/** A file in the rules folder. `rule` is null where it is broken, which `rules validate` explains. */
interface SavedRule {
  file: string;
  rule: Rule | null;
}

/** The rules at the repository's root: those of a folder leave the rest of it uncovered. */
export async function readSavedRules(tree: Snapshot): Promise<SavedRule[]> {
  const saved: SavedRule[] = [];
  for (const file of await tree.listFiles()) {
    if (!file.toLowerCase().startsWith(`${RULES_FOLDER}/`)) continue;
    const bytes = await tree.readFile(file, MAX_FILE_BYTES).catch(whenRefused(null));
    saved.push({ file, rule: bytes && parseRuleFile({ file, folder: "", text: decodeText(bytes) }).rule });
  }
  return saved;
}

/** The file of a saved rule that has the mined rule's id, or that already passes its examples. */
export async function findEquivalent(mined: Rule, saved: SavedRule[]): Promise<string | null> {
  for (const { file, rule } of saved) {
    if (posix.parse(file).name.toLowerCase() === mined.id) return file;
    if (!rule || rule.check.kind === "plain" || mined.check.kind === "plain") continue;
    const { languages, examples } = mined;
    const applies = rule.languages.length === 0 || languages.some((name) => rule.languages.includes(name));
    if (applies && (await runExamples({ ...rule, examples })).passed) return file;
  }
  return null;
}

/** False where the file exists, which is left as it is. */
export async function saveRule(root: string, rule: Rule): Promise<boolean> {
  try {
    for (const folder of [posix.dirname(RULES_FOLDER), RULES_FOLDER]) {
      // A link in a cloned repository could lead anywhere on this machine.
      const existing = await lstat(join(root, folder)).catch(() => null);
      if (existing && !existing.isDirectory()) throw new Error(`${folder} is a link or a file`);
      await mkdir(join(root, folder), { recursive: true });
    }
    await writeFile(join(root, rule.file), ruleFileText(rule), { flag: "wx" });
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "EEXIST") return false;
    throw new UsageError(
      `Cannot write ${rule.file}: ${messageOf(error)}. Make ${RULES_FOLDER} a folder that you can write to.`,
    );
  }
}
