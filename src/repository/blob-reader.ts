import { setImmediate } from "node:timers/promises";
import { gitText, runGit } from "./git.ts";
import { RepositoryError } from "./snapshot.ts";

const MAX_REMEMBERED_BYTES = 16 * 2 ** 20;

interface Batch {
  /** The largest size that anyone accepts, by object id. */
  wanted: Map<string, number>;
  blobs: Promise<Map<string, Buffer | "too large">>;
}

/** Reads blobs by id. Reads made at the same time share two git processes, however many they are. */
export class BlobReader {
  readonly #dir: string;
  readonly #remembered = new Map<string, Buffer>();
  #rememberedBytes = 0;
  #gathering: Batch | null = null;

  constructor(dir: string) {
    this.#dir = dir;
  }

  async read(id: string, maxBytes: number): Promise<Buffer | "too large"> {
    const blob = this.#remembered.get(id) ?? (await this.#join(id, maxBytes)).get(id);
    if (!blob) throw new RepositoryError(`The repository lacks object ${id}. Is it a partial clone?`);
    return blob === "too large" || blob.length > maxBytes ? "too large" : blob;
  }

  #join(id: string, maxBytes: number): Batch["blobs"] {
    if (!this.#gathering) {
      const wanted = new Map<string, number>();
      const blobs = setImmediate().then(() => {
        this.#gathering = null;
        return this.#readAll(wanted);
      });
      this.#gathering = { wanted, blobs };
    }
    const { wanted, blobs } = this.#gathering;
    wanted.set(id, Math.max(maxBytes, wanted.get(id) ?? 0));
    return blobs;
  }

  async #readAll(wanted: Batch["wanted"]): Batch["blobs"] {
    const blobs: Awaited<Batch["blobs"]> = new Map();
    const fitting: string[] = [];
    const sizes = await gitText(this.#dir, ["cat-file", "--batch-check", "--buffer"], {
      input: `${[...wanted.keys()].join("\n")}\n`,
    });
    for (const [, id = "", size] of sizes.matchAll(/^(\w+) blob (\d+)$/gm)) {
      if (Number(size) > (wanted.get(id) ?? 0)) blobs.set(id, "too large");
      else fitting.push(id);
    }
    if (fitting.length === 0) return blobs;

    const output = await runGit(this.#dir, ["cat-file", "--batch=%(objectsize)", "--buffer"], {
      input: `${fitting.join("\n")}\n`,
      // Each blob's size was checked above.
      maxBytes: Number.POSITIVE_INFINITY,
    });
    const remember = this.#rememberedBytes + output.length <= MAX_REMEMBERED_BYTES;
    if (remember) this.#rememberedBytes += output.length;
    let offset = 0;
    for (const id of fitting) {
      const start = output.indexOf("\n", offset) + 1;
      const end = start + Number(output.toString("latin1", offset, start));
      const blob = output.subarray(start, end);
      blobs.set(id, blob);
      if (remember) this.#remembered.set(id, blob);
      offset = end + 1;
    }
    return blobs;
  }
}
