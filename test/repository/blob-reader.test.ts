import { expect, test } from "vitest";
import { BlobReader } from "../../src/repository/blob-reader.ts";
import { createRepository } from "../support/git.ts";

test.each([2000, 5 * 2 ** 20])(
  "a missing blob and one of %i bytes do not spoil their batch",
  async (size) => {
    const { dir, commit, git } = createRepository();
    commit({ large: "x".repeat(size), small: "12\n" });
    const reader = new BlobReader(dir);
    const ids = ["1".repeat(40), git("rev-parse", "HEAD:large"), git("rev-parse", "HEAD:small")];
    const read = await Promise.all(ids.map((id) => reader.read(id, 1000).catch((error) => error.message)));
    expect(read.map(String)).toEqual([expect.stringContaining("lacks object"), "too large", "12\n"]);
  },
);
