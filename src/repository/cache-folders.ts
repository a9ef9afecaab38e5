import { randomUUID } from "node:crypto";
import { copyFile, link, mkdir, readdir, rename, rm, stat, utimes } from "node:fs/promises";
import { dirname, join } from "node:path";
import { nullIfAbsent } from "./absent.ts";
import { BARE_SUFFIX, runGit } from "./git.ts";

// The cache holds INSTALLATION/REPOSITORY/, and in each a `version-…` that is complete and never changes.
// Every user works in a `lease-…` of hard links to it, and publishes what it fetched with one rename. Git
// replaces files and never edits them, so nothing needs a lock, and a crash leaves only a folder to sweep up.

/** A lease that has not been renewed for this long belongs to a process that died. */
export const ABANDONED_AFTER_MS = 10 * 60_000;
/** Each fetch adds a pack and slows git a little. Past this many, the repository starts afresh. */
const MAX_PACKS = 60;

export function newLease(repositoryDir: string): string {
  return join(repositoryDir, `lease-${randomUUID()}${BARE_SUFFIX}`);
}

export async function touch(folder: string): Promise<void> {
  await utimes(folder, new Date(), new Date()).catch(nullIfAbsent);
}

/** Fills a lease from the newest version. False where there is none to use. */
export async function restore(lease: string): Promise<boolean> {
  const newest = (await versionsIn(dirname(lease))).at(-1);
  if (!newest || (await entriesIn(join(newest, "objects/pack"), /\.pack$/)).length > MAX_PACKS) return false;
  await touch(newest);
  // A version is renamed before it is deleted, so one that is still there was whole all along.
  const whole = await linkTree(newest, lease)
    .then(() => stat(newest))
    .catch(nullIfAbsent);
  if (whole) return true;
  await Promise.all([discard(newest), discard(lease)]);
  return restore(lease);
}

export async function startEmpty(lease: string): Promise<void> {
  await discard(lease);
  await mkdir(lease, { recursive: true, mode: 0o700 });
  await runGit(lease, ["init", "--quiet", "--bare", "--template=", "--object-format=sha1"]);
}

/** Makes a lease's content the newest version. */
export async function publish(lease: string): Promise<void> {
  const repositoryDir = dirname(lease);
  const older = await versionsIn(repositoryDir);
  const draft = newLease(repositoryDir);
  const bytes = await linkTree(lease, draft);
  await rename(draft, join(repositoryDir, `version-${Date.now()}-${randomUUID()}-${bytes}`));
  await Promise.all(older.map(discard));
}

export async function discard(folder: string): Promise<void> {
  const trash = join(dirname(folder), `trash-${randomUUID()}`);
  await rename(folder, trash).catch(nullIfAbsent);
  await rm(trash, { recursive: true, force: true, maxRetries: 3 });
}

/** Sweeps up after crashes, then evicts the least recently used repositories that nobody is using. */
export async function trim(cacheDir: string, maxBytes: number): Promise<void> {
  const installations = await sweep(cacheDir, /^\d+$/);
  const repositories = (await Promise.all(installations.map((dir) => sweep(dir, /^\d+$/)))).flat();
  const versions = (await Promise.all(repositories.map(describeVersions))).flat();
  let total = versions.reduce((sum, version) => sum + version.bytes, 0);
  for (const version of versions.sort((a, b) => a.usedAt - b.usedAt)) {
    if (total <= maxBytes) return;
    if (version.inUse) continue;
    await discard(version.folder);
    total -= version.bytes;
  }
}

async function describeVersions(
  repositoryDir: string,
): Promise<{ folder: string; bytes: number; usedAt: number; inUse: boolean }[]> {
  let inUse = false;
  for (const lease of await sweep(repositoryDir, /^lease-/)) {
    if (Date.now() - (await touchedAt(lease)) > ABANDONED_AFTER_MS) await discard(lease);
    else inUse = true;
  }
  return Promise.all(
    (await versionsIn(repositoryDir)).map(async (folder) => {
      return { folder, bytes: Number(folder.split("-").at(-1)), usedAt: await touchedAt(folder), inUse };
    }),
  );
}

/** Finishes deletions that were interrupted, and lists what else matches. */
async function sweep(dir: string, pattern: RegExp): Promise<string[]> {
  for (const trash of await entriesIn(dir, /^trash-/))
    await rm(trash, { recursive: true, force: true, maxRetries: 3 });
  return entriesIn(dir, pattern);
}

async function touchedAt(folder: string): Promise<number> {
  return (await stat(folder).catch(nullIfAbsent))?.mtimeMs ?? 0;
}

function versionsIn(repositoryDir: string): Promise<string[]> {
  return entriesIn(repositoryDir, /^version-.*-\d+$/);
}

async function entriesIn(dir: string, pattern: RegExp): Promise<string[]> {
  const names = (await readdir(dir).catch(nullIfAbsent)) ?? [];
  return names
    .filter((name) => pattern.test(name))
    .sort()
    .map((name) => join(dir, name));
}

/** Gives the size of the files. On a failure, nothing is still being written when it throws. */
async function linkTree(from: string, to: string): Promise<number> {
  const entries = await readdir(from, { withFileTypes: true });
  await mkdir(to, { mode: 0o700 });
  const outcomes = await Promise.allSettled(
    entries.map(async (entry) => {
      const [source, target] = [join(from, entry.name), join(to, entry.name)];
      if (entry.isDirectory()) return linkTree(source, target);
      // Some network and container mounts have no hard links.
      await link(source, target).catch(() => copyFile(source, target));
      return (await stat(target)).size;
    }),
  );
  return outcomes.reduce((bytes, outcome) => {
    if (outcome.status === "rejected") throw outcome.reason;
    return bytes + outcome.value;
  }, 0);
}
