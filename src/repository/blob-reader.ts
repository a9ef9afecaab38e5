import { setImmediate } from "node:timers/promises";
import { gitText, runGit } from "./git.ts";
import { RepositoryError } from "./snapshot.ts";

const MAX_REMEMBERED_BYTES = 16 * 2 ** 20;
const MAX_UNMEASURED_BYTES = 4 * 2 ** 20;

interface Batch {
  /** The largest size that anyone accepts, by object id. */
  wanted: Map<string, number>;
  blobs: Promise<Map<string, Buffer | "too large">>;
}

/** Reads blobs by id. Reads made at the same time share one git process, however many they are. */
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
    // Starting git costs more than reading a few files, so sizes are asked for only where that is too much.
    return this.#readBlobs([...wanted.keys()], MAX_UNMEASURED_BYTES).catch((error: unknown) => {
      if (error instanceof RepositoryError) return this.#readFitting(wanted);
      throw error;
    });
  }

  async #readFitting(wanted: Batch["wanted"]): Batch["blobs"] {
    const sizes = await gitText(this.#dir, ["cat-file", "--batch-check", "--buffer"], {
      input: `${[...wanted.keys()].join("\n")}\n`,
    });
    const fitting: string[] = [];
    const tooLarge: [string, "too large"][] = [];
    for (const [, id = "", size] of sizes.matchAll(/^(\w+) blob (\d+)$/gm)) {
      if (Number(size) > (wanted.get(id) ?? 0)) tooLarge.push([id, "too large"]);
      else fitting.push(id);
    }
    const blobs = fitting.length > 0 ? await this.#readBlobs(fitting, Number.POSITIVE_INFINITY) : [];
    return new Map([...blobs, ...tooLarge]);
  }

  async #readBlobs(ids: string[], maxBytes: number): Batch["blobs"] {
    const output = await runGit(this.#dir, ["cat-file", "--batch=%(objectsize)", "--buffer"], {
      input: `${ids.join("\n")}\n`,
      maxBytes,
    });
    const remember = this.#rememberedBytes + output.length <= MAX_REMEMBERED_BYTES;
    if (remember) this.#rememberedBytes += output.length;
    const blobs: Awaited<Batch["blobs"]> = new Map();
    let offset = 0;
    for (const id of ids) {
      const start = output.indexOf("\n", offset) + 1;
      const size = Number(output.toString("latin1", offset, start));
      // For an object that it lacks, git prints "ID missing" and no content.
      offset = Number.isNaN(size) ? start : start + size + 1;
      if (Number.isNaN(size)) continue;
      const blob = output.subarray(start, start + size);
      blobs.set(id, blob);
      if (remember) this.#remembered.set(id, blob);
    }
    return blobs;
  }
}
