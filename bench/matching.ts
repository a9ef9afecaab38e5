// Measures the matcher's text measure, at its shipped threshold, on labelled pairs of findings.
import { z } from "zod";
import { SAME_WORDING, similarity, termsOf } from "../src/decisions/wording.ts";
import { messageOf, UsageError } from "../src/errors.ts";
import { decodeText } from "../src/text/decode.ts";
import { readUserFile } from "../src/text/read-file.ts";

const MAX_FILE_BYTES = 200 * 2 ** 20;
const pairSchema = z.object({ a: z.string(), b: z.string(), same: z.boolean() });
type Pair = z.infer<typeof pairSchema>;

async function readPairs(file: string | undefined): Promise<Pair[]> {
  if (!file) throw new UsageError("Name a file of pairs: npm run -s bench:matching -- FILE.jsonl");
  const lines = decodeText(await readUserFile(file, MAX_FILE_BYTES)).split("\n");
  return lines.flatMap((line, index) => {
    try {
      return line.trim() ? [pairSchema.parse(JSON.parse(line))] : [];
    } catch {
      throw new UsageError(
        `${file}:${index + 1}: write each line as {"a": TEXT, "b": TEXT, "same": true or false}.`,
      );
    }
  });
}

/** The share of the pairs with this label that the matcher joins; null where there are none. */
function mergedShare(pairs: Pair[], same: boolean): number | null {
  const labelled = pairs.filter((pair) => pair.same === same);
  const merged = labelled.filter(({ a, b }) => similarity(termsOf(a), termsOf(b)) >= SAME_WORDING);
  console.error(`${same ? "Same" : "Different"} issue: merged ${merged.length} of ${labelled.length} pairs`);
  return labelled.length ? merged.length / labelled.length : null;
}

try {
  const pairs = await readPairs(process.argv[2]);
  console.log(
    JSON.stringify({ recall: mergedShare(pairs, true), falseMergeRate: mergedShare(pairs, false) }),
  );
} catch (error) {
  if (!(error instanceof UsageError)) throw error;
  console.error(messageOf(error));
  process.exitCode = 2;
}
