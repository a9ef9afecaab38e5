import type { Snapshot } from "../../repository/snapshot.ts";
import { counted } from "../../text/phrases.ts";
import { maskSecrets } from "../evidence/secrets.ts";
import { type Candidate, MIN_OCCURRENCES, ranked } from "./candidate.ts";
import { type Tally, takeCensus } from "./census.ts";
import { type Cluster, clusterFixes, type Fix } from "./clusters.ts";
import { draftRule } from "./draft.ts";
import { candidateFromFixes } from "./fix-candidate.ts";
import { type FixingCommit, readFixingCommits } from "./history.ts";

export interface MinedRepository {
  /** Tells it from the others in this run. */
  name: string;
  root: string;
  tree: Snapshot;
}

/** A repeated fix that makes no good rule. */
interface Rejection {
  pattern: string;
  fix: string;
  commits: number;
  reason: string;
}

export interface Mining {
  fixingCommits: number;
  candidates: Candidate[];
  rejected: Rejection[];
  notices: string[];
}

/** Finds the fixes that the repositories' histories repeat, and offers those that make precise rules. */
export async function mineHistory(repositories: MinedRepository[]): Promise<Mining> {
  const { clusters, fixingCommits, complete } = await clusterFixes(commitsOf(repositories));
  const drafts = clusters.flatMap((cluster) => draftRule(cluster) ?? []);
  const trees = repositories.map(({ tree }) => tree);
  const { tallies, unread } = await takeCensus(drafts, trees);

  // A fix belongs to several clusters, one for each shape. The first that makes a good rule takes it.
  const taken = new Set<Fix>();
  const candidates: Candidate[] = [];
  const refused: { cluster: Cluster; reason: string }[] = [];
  for (const cluster of clusters) {
    if (!hasSupport(cluster, taken)) continue;
    const tally = tallies.find(({ draft }) => draft.cluster === cluster);
    const reason = tally ? objectionTo(tally) : "no pattern tells the faulty code from the fixed";
    const candidate = tally && !reason ? await candidateFromFixes(tally) : null;
    if (candidate) {
      candidates.push(candidate);
      for (const { fix } of cluster.members) taken.add(fix);
    } else refused.push({ cluster, reason: reason ?? "it holds a secret, or fails its own examples" });
  }

  const rejected: Rejection[] = [];
  for (const { cluster, reason } of refused) {
    if (!hasSupport(cluster, taken)) continue;
    for (const { fix } of cluster.members) taken.add(fix);
    const [{ shape }] = cluster.members;
    const [pattern, fix] = [await maskSecrets(shape.pattern), await maskSecrets(shape.fix)];
    rejected.push({ pattern, fix, commits: cluster.members.length, reason });
  }
  const notices = [
    ...(complete ? [] : [`Stopped after ${counted(fixingCommits, "fixing commit")}, at the memory limit.`]),
    ...(unread ? [`Today's counts leave out ${counted(unread, "file")}, too large or not readable.`] : []),
  ];
  return { fixingCommits, candidates: ranked(candidates), rejected, notices };
}

async function* commitsOf(repositories: MinedRepository[]): AsyncGenerator<FixingCommit> {
  for (const { root, name } of repositories) yield* readFixingCommits(root, name);
}

function hasSupport({ members }: Cluster, taken: Set<Fix>): boolean {
  return members.filter(({ fix }) => !taken.has(fix)).length >= MIN_OCCURRENCES;
}

function objectionTo({ draft, places, allowance, defined }: Tally): string | null {
  const { cluster, shape, members } = draft;
  if (cluster.opposed * 3 >= members.length)
    return `${counted(cluster.opposed, "commit")} made the opposite change`;
  if (places > allowance)
    return `it matches over ${counted(allowance, "place")} today, so most are likely healthy`;
  const { swap } = shape;
  // After a rename the project defines the new name, and the old one is gone.
  return swap && places === 0 && defined.has(swap.to) && !defined.has(swap.from) ? "it is a rename" : null;
}
