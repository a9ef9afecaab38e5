import { RepositoryError, type Snapshot } from "../../repository/snapshot.ts";
import { decodeSource } from "../../text/decode.ts";
import { matcherFor } from "../checks/ast-matcher.ts";
import { MAX_SOURCE_BYTES } from "../checks/changed-source.ts";
import { languageOf, parseSource } from "../syntax.ts";
import type { Draft } from "./draft.ts";
import { isOwnSource } from "./source-paths.ts";
import { createTreeCollector } from "./tree-collector.ts";

/** What today's code says about a draft. */
export interface Tally {
  draft: Draft;
  /** Counting stops once it is over `allowance`. */
  places: number;
  /** The most places that a real fault plausibly remains in; more than that is healthy code. */
  allowance: number;
  /** Which of a swap's two names the project defines itself. */
  defined: Set<string>;
}

/** Tries every draft on today's trees, reading and parsing each file at most once. */
export async function takeCensus(
  drafts: Draft[],
  trees: Snapshot[],
): Promise<{ tallies: Tally[]; unread: number }> {
  const listed = await Promise.all(trees.map(async (tree) => (await tree.listFiles()).filter(isOwnSource)));
  const fileCount = listed.flat().length;
  const tallies = drafts.map((draft) => ({
    draft,
    places: 0,
    allowance: allowanceFor(draft, fileCount),
    defined: new Set<string>(),
  }));
  const parsed = createTreeCollector();
  let unread = 0;
  for (const [index, tree] of trees.entries()) {
    for (const path of listed[index] ?? []) {
      const language = languageOf(path);
      const open = tallies.filter(
        ({ draft, places, allowance }) =>
          places <= allowance && language && draft.languages.includes(language),
      );
      if (open.length === 0) continue;
      try {
        const bytes = await tree.readFile(path, MAX_SOURCE_BYTES);
        if (bytes) await parsed(countInFile(path, decodeSource(bytes), open));
      } catch (error) {
        if (!(error instanceof RepositoryError)) throw error;
        unread += 1;
      }
    }
  }
  return { tallies, unread };
}

function allowanceFor({ cluster, members }: Draft, fileCount: number): number {
  // Among many changes of `<` to `<=`, a few share an operand by chance. They are one fault only if most of
  // the code that looks like them was fixed.
  if (members.length * 2 < cluster.familySize) return Math.floor(members.length / 2);
  return 10 + 2 * members.length + Math.floor(fileCount / 200);
}

/** Adds the file's matches to the tallies, and gives the length of what it had to parse. */
function countInFile(path: string, text: string, tallies: Tally[]): number {
  for (const { draft, defined } of tallies) {
    const { swap } = draft.shape;
    for (const name of swap ? [swap.from, swap.to] : []) if (defines(text, name)) defined.add(name);
  }
  const possible = tallies.filter(({ draft }) => draft.shape.anchors.every((word) => text.includes(word)));
  const language = languageOf(path);
  const root = possible.length > 0 ? parseSource(path, text)?.root() : null;
  if (!root || !language) return 0;
  for (const tally of possible) tally.places += root.findAll(matcherFor(tally.draft.check, language)).length;
  return text.length;
}

function defines(text: string, name: string): boolean {
  if (!/^\w+$/.test(name) || !text.includes(name)) return false;
  const forms = [
    `\\b(function|def|func|fn|class|struct|type) (\\([^)\\n]*\\) |self\\.)?${name}\\b`,
    `\\b${name}\\([^()\\n]*\\)(: [^={\\n]+| throws [\\w, ]+)? ?\\{`,
    `\\b(const|let|var) ${name} = (async |function|\\()`,
    `^\\s*(this\\.|self\\.|pub )?${name}\\??(:| =) `,
  ];
  return new RegExp(forms.join("|"), "m").test(text);
}
