import { posix } from "node:path";
import { formatBytes, shorten } from "../text/phrases.ts";
import { RepositoryError } from "./snapshot.ts";

const MAX_PATH_LENGTH = 4096;

/** A folder or file inside the repository, in the form that git lists it. The root is the empty string. */
export function checkScope(path = ""): string {
  if (path.length > MAX_PATH_LENGTH || path.includes("\0")) throw refusal(path, "it is not a valid path");
  if (path.startsWith("-")) throw refusal(path, "it looks like an option");
  const normal = posix.normalize(path).replace(/(?<=.)\/$/, "");
  const parts = normal.split(/[\\/]/);
  if (/^([a-z]:)?[\\/]/i.test(normal) || parts.includes("..")) {
    throw refusal(path, "it is outside the repository. Give a path from the repository's root");
  }
  if (parts.some((part) => part.toLowerCase() === ".git")) throw refusal(path, "it is inside .git");
  return normal === "." ? "" : normal;
}

export function checkPath(path: string): string {
  const normal = checkScope(path);
  if (!normal) throw refusal(path, "it names no file");
  return normal;
}

export function checkRevision(revision: string): string {
  if (/^-|^$|\p{Cc}/u.test(revision)) throw refusal(revision, "it is not the name of a branch or commit");
  return revision;
}

export function isWithin(path: string, scope: string): boolean {
  return scope === "" || path === scope || path.startsWith(`${scope}/`);
}

export function fileTooLarge(path: string, maxBytes: number): RepositoryError {
  return new RepositoryError(`${path} is over the limit of ${formatBytes(maxBytes)}.`);
}

export function linkLeadsOut(path: string): RepositoryError {
  return refusal(path, "it is a symbolic link that leads out of the repository's files");
}

function refusal(argument: string, reason: string): RepositoryError {
  return new RepositoryError(`Refused ${JSON.stringify(shorten(argument, 200))}: ${reason}.`);
}
