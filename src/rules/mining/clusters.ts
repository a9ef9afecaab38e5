import { hash } from "node:crypto";
import type { RuleLanguage } from "../rule.ts";
import { languageOf, parseSource } from "../syntax.ts";
import { MIN_OCCURRENCES, type MinedCommit } from "./candidate.ts";
import { findRewrites } from "./differences.ts";
import { fragmentsOf } from "./fragment.ts";
import type { FixingCommit } from "./history.ts";
import { type Shape, shapesOf } from "./shapes.ts";
import { readTree, type Tree } from "./tree.ts";
import { createTreeCollector } from "./tree-collector.ts";

/** One small edit of a fixing commit. */
export interface Fix {
  commit: MinedCommit;
  path: string;
  language: RuleLanguage;
  before: string;
  after: string;
}

export interface Member {
  fix: Fix;
  shape: Shape;
}

/** The same fix, once for each independent commit that made it. */
export interface Cluster {
  key: string;
  members: [Member, ...Member[]];
  /** How many commits made the opposite change. */
  opposed: number;
  /** How many commits made a change of the same general form. */
  familySize: number;
}

/** Bounds memory, whatever the length of the history. */
const MAX_SHAPES = 100_000;
const TYPICAL_FRAGMENTS_LENGTH = 200;

interface Clustering {
  /** The best supported first. */
  clusters: Cluster[];
  fixingCommits: number;
  /** False where the limit left older commits unread. */
  complete: boolean;
}

export async function clusterFixes(
  commits: AsyncIterable<FixingCommit>,
  maxShapes = MAX_SHAPES,
): Promise<Clustering> {
  const groups = new Map<string, Cluster["members"]>();
  const familySizes = new Map<string, number>();
  const parsed = createTreeCollector();
  const seenEdits = new Set<string>();
  let [fixingCommits, shapes, complete] = [0, 0, true];

  for await (const { edits, ...commit } of commits) {
    complete = shapes < maxShapes;
    if (!complete) break;
    fixingCommits += 1;
    // A cherry-pick, or the same commit in a fork, repeats edits that were counted already.
    const members = edits.flatMap((edit) => {
      const identities = identitiesOf(edit, commit);
      const isCopy = identities.some((identity) => seenEdits.has(identity));
      for (const identity of identities) seenEdits.add(identity);
      return isCopy ? [] : membersOf(edit, commit);
    });
    for (const family of new Set(members.map(familyOf))) {
      familySizes.set(family, (familySizes.get(family) ?? 0) + 1);
    }
    await parsed(edits.length * TYPICAL_FRAGMENTS_LENGTH);
    for (const member of members) {
      const key = groupKey(member.fix.language, member.shape.key);
      const group = groups.get(key);
      if (group?.at(-1)?.fix.commit === commit) continue;
      if (group) group.push(member);
      else groups.set(key, [member]);
      shapes += 1;
    }
  }

  const clusters = [...groups]
    .filter(([, members]) => members.length >= MIN_OCCURRENCES)
    .map(([key, members]) => {
      const [{ fix, shape }] = members;
      const opposed = groups.get(groupKey(fix.language, shape.oppositeKey))?.length ?? 0;
      return { key, members, opposed, familySize: familySizes.get(familyOf(members[0])) ?? 0 };
    })
    .sort((a, b) => b.members.length - a.members.length || preferenceOf(b) - preferenceOf(a));
  return { clusters, fixingCommits, complete };
}

function preferenceOf({ members }: Cluster): number {
  return members[0].shape.preference;
}

function familyOf({ fix, shape }: Member): string {
  return groupKey(fix.language, shape.family);
}

function groupKey(language: RuleLanguage, shapeKey: string): string {
  return `${language === "typescript" ? "javascript" : language} ${shapeKey}`;
}

/** A copy of an edit has the same place, or, where the file has moved, the same author, date and subject. */
function identitiesOf(edit: FixingCommit["edits"][number], { author, date, subject }: MinedCommit): string[] {
  const change = [edit.removed, edit.added];
  return [
    [change, edit.path, edit.above.slice(-2), edit.below.slice(0, 2)],
    [change, edit.above.slice(-2), author, date, subject],
  ].map((identity) => hash("sha1", JSON.stringify(identity), "base64"));
}

function membersOf(edit: FixingCommit["edits"][number], commit: MinedCommit): Member[] {
  const { path } = edit;
  const language = languageOf(path);
  if (!language) return [];
  const fix = { commit, path, language, ...fragmentsOf(edit, language) };
  const treeOf = (code: string): Tree | undefined => {
    const root = parseSource(path, code)?.root();
    return root && readTree(root, code);
  };
  const [before, after] = [treeOf(fix.before), treeOf(fix.after)];
  if (!before || !after) return [];
  return findRewrites(before, after).flatMap((rewrite) =>
    shapesOf(rewrite, fix).map((shape) => ({ fix, shape })),
  );
}
