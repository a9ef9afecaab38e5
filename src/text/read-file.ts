import { createReadStream } from "node:fs";
import { messageOf, UsageError } from "../errors.ts";
import { formatBytes } from "./phrases.ts";

const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file. Check the path.",
  EISDIR: "it is a folder. Name a file.",
  EACCES: "permission denied. Make it readable.",
};

/** Reads a file that the user named (`-` is standard input), and stops as soon as it passes `maxBytes`. */
export async function readUserFile(path: string, maxBytes: number): Promise<Buffer> {
  const name = path === "-" ? "standard input" : path;
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of path === "-" ? process.stdin : createReadStream(path)) {
      size += chunk.length;
      if (size > maxBytes) break;
      chunks.push(chunk);
    }
  } catch (error) {
    const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ""] ?? messageOf(error);
    throw new UsageError(`Cannot read ${name}: ${cause}`);
  }
  if (size > maxBytes) {
    throw new UsageError(
      `Cannot read ${name}: it is over the limit of ${formatBytes(maxBytes)}. Split or trim it.`,
    );
  }
  return Buffer.concat(chunks);
}
