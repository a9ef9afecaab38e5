import { posix } from "node:path";
import type { BlobReader } from "./blob-reader.ts";
import { gitText } from "./git.ts";
import { readBlame, readLog } from "./history.ts";
import { checkPath, fileTooLarge, linkLeadsOut } from "./paths.ts";
import { searchFiles } from "./search.ts";
import type { Snapshot } from "./snapshot.ts";

const LINK_MODE = "120000";
const MAX_LINK_BYTES = 4096;
const MAX_LINK_HOPS = 8;

type Tree = Map<string, { id: string; isLink: boolean }>;

/** One commit. Its tree is listed once, when it is first needed. */
export function commitSnapshot(dir: string, sha: string, blobs: BlobReader): Snapshot {
  let listing: Promise<Tree> | undefined;
  const tree = (): Promise<Tree> => (listing ??= listTree(dir, sha));
  return {
    listFiles: async () => [...(await tree()).keys()].sort(),
    async readFile(path, maxBytes) {
      const id = await findBlob(await tree(), path, blobs);
      const blob = id === null ? null : await blobs.read(id, maxBytes);
      if (blob === "too large") throw fileTooLarge(path, maxBytes);
      return blob;
    },
    search: (texts, options) => searchFiles(dir, sha, texts, options),
    log: (path, maxCommits) => readLog(dir, sha, maxCommits, path),
    blame: (path, startLine, endLine) => readBlame(dir, sha, { path, startLine, endLine }),
  };
}

async function listTree(dir: string, sha: string): Promise<Tree> {
  const output = await gitText(dir, ["ls-tree", "-r", "-z", "--full-tree", sha]);
  const tree: Tree = new Map();
  for (const [, mode, type, id = "", path = ""] of output.matchAll(/(\d+) (\w+) (\w+)\t([^\0]+)\0/g)) {
    if (type === "blob") tree.set(path, { id, isLink: mode === LINK_MODE });
  }
  return tree;
}

/** Follows symbolic links, to files or to folders, for as long as they stay in the tree. */
async function findBlob(tree: Tree, requested: string, blobs: BlobReader): Promise<string | null> {
  // A file that is really there can be read whatever its name, or a name could hide it from a review.
  let path = tree.has(requested) ? requested : checkPath(requested);
  for (let hop = 0; hop <= MAX_LINK_HOPS; hop++) {
    let link = path;
    while (!tree.has(link) && link.includes("/")) link = link.slice(0, link.lastIndexOf("/"));
    const entry = tree.get(link);
    if (!entry?.isLink) return entry && link === path ? entry.id : null;
    const target = await blobs.read(entry.id, MAX_LINK_BYTES);
    if (target === "too large" || target.toString().startsWith("/")) break;
    path = posix.join(posix.dirname(link), target.toString(), path.slice(link.length));
    if (/^(\.\.|\.git)(\/|$)/i.test(path)) break;
  }
  throw linkLeadsOut(requested);
}
