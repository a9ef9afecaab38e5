import { realpath } from "node:fs/promises";
import type { Environment } from "../config/environment.ts";
import { MAX_FILE_BYTES } from "../config/limits.ts";
import { type ConfigSources, type LoadedConfig, loadConfig } from "../config/load-config.ts";
import { readOperatorDefaults } from "../config/operator-defaults.ts";
import { UsageError } from "../errors.ts";
import { type LocalRepository, openLocalRepository } from "../repository/local.ts";
import { originName } from "../repository/origin.ts";
import { readUserFile } from "../text/read-file.ts";

export interface WorkingConfigOptions {
  /** Any folder of the repository. Default: the current one. */
  directory?: string;
  /** A file to stand in for the root's config.yml. */
  config?: string;
  /** A local checkout of the central repository. */
  central?: string;
  profile?: string;
}

/** The configuration as it is on disk, uncommitted edits included. A review reads the base branch's instead. */
export async function loadWorkingConfig(
  environment: Environment,
  options: WorkingConfigOptions = {},
): Promise<{ repository: LocalRepository; config: LoadedConfig }> {
  const repository = await requireRepository(options.directory ?? process.cwd());
  const config = await loadConfig({
    operator: await readOperatorDefaults(environment),
    base: repository.workingTree,
    central: options.central ? await openCentral(options.central, repository) : null,
    override: options.config ? await readOverride(options.config) : null,
    profile: options.profile,
  });
  return { repository, config };
}

export async function requireRepository(directory: string): Promise<LocalRepository> {
  const repository = await openLocalRepository(directory);
  if (repository) return repository;
  throw new UsageError(
    "This folder is not in a git repository. Run the command inside one, or run git init.",
  );
}

/** The file that `--config` names, for `loadConfig`. */
export async function readOverride(file: string): Promise<NonNullable<ConfigSources["override"]>> {
  return { file, bytes: await readUserFile(file, MAX_FILE_BYTES) };
}

async function openCentral(
  directory: string,
  repository: LocalRepository,
): Promise<ConfigSources["central"]> {
  const root = await realpath(directory).catch(() => null);
  const central = root === null ? null : await openLocalRepository(root);
  if (!central || central.root !== root) {
    throw new UsageError(
      `${directory} is not the root of a git checkout. Give --central a clone of OWNER/.tribunal.`,
    );
  }
  return { snapshot: central.workingTree, repositoryName: await originName(repository.root) };
}
