import type { RepositoryConfig } from "../config/repository-config.ts";
import type { FileDiff } from "../diff/file-diff.ts";
import type { Finding } from "../findings/finding.ts";
import type { Tool } from "../models/model.ts";
import { createTurnstile } from "../pause.ts";
import { type Snapshot, whenRefused } from "../repository/snapshot.ts";
import { repositoryTools } from "../repository/tools.ts";
import { findSecrets, maskSecrets } from "../rules/evidence/secrets.ts";
import { decodeSource } from "../text/decode.ts";
import { createLedger, type Ledger } from "./ledger.ts";
import type { ReviewRequest } from "./request.ts";

export const MAX_CONTEXT_FILE_BYTES = 512 * 2 ** 10;

/** What every stage works with. All text that it hands out has its secrets masked. */
export interface Workspace {
  request: ReviewRequest;
  ledger: Ledger;
  startedAt: number;
  /** The changed files by path. */
  files: Map<string, FileDiff>;
  secrets: Finding[];
  tools: Tool[];
  mask(text: string, path?: string | null): Promise<string>;
  /** Null where the file is missing, too large or refused: such context is optional. */
  readText(snapshot: Snapshot, path: string): Promise<string | null>;
  /** A changed file's lines at head, or null where they cannot be had. */
  headLines(path: string): Promise<string[] | null>;
}

export async function openWorkspace(given: ReviewRequest): Promise<Workspace> {
  const startedAt = performance.now();
  const request = { ...given, config: rememberingPaths(given.config) };
  const { revisions, config } = request;
  const found = await findSecrets(request.change.files);
  const files = new Map(found.maskedFiles.map((file) => [file.path, file]));
  const mask = async (text: string, path: string | null = null): Promise<string> =>
    found.mask(await maskSecrets(text, path));

  const ownTurn = createTurnstile();
  const readText = async (snapshot: Snapshot, path: string): Promise<string | null> => {
    const bytes = await snapshot.readFile(path, MAX_CONTEXT_FILE_BYTES).catch(whenRefused(null));
    if (!bytes) return null;
    // Files arrive from git in batches, and each is scanned whole.
    await ownTurn();
    return mask(decodeSource(bytes), path);
  };
  const heads = new Map<string, Promise<string[] | null>>();
  const readHead = async (path: string): Promise<string[] | null> => {
    if (!revisions || files.get(path)?.status === "removed") return null;
    return (await readText(revisions.head, path))?.replace(/\n$/, "").split("\n") ?? null;
  };
  const headLines = (path: string): Promise<string[] | null> => {
    const lines = heads.get(path) ?? readHead(path);
    heads.set(path, lines);
    return lines;
  };

  return {
    request,
    ledger: createLedger(),
    startedAt,
    files,
    secrets: found.findings,
    tools: revisions && config.settings.subsystems.tools ? repositoryTools(revisions, mask) : [],
    mask,
    readText,
    headLines,
  };
}

/** Every stage asks about every path, and each answer costs a match against all globs. */
function rememberingPaths(config: RepositoryConfig): RepositoryConfig {
  const known = new Map<string, ReturnType<RepositoryConfig["forPath"]>>();
  return {
    ...config,
    forPath(path) {
      const found = known.get(path) ?? config.forPath(path);
      known.set(path, found);
      return found;
    },
  };
}
