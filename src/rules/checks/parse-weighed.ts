import type { SgNode } from "@ast-grep/napi";
import { parseSource } from "../syntax.ts";

/** About what a syntax tree takes for each character of its source. */
const TREE_BYTES_PER_CHARACTER = 50;

const weights = new WeakMap<object, Buffer>();

/**
 * Parses source so that its tree is freed in time. The tree lives in native memory, which V8 does not see and only a
 * garbage collection frees. A buffer of the same size, never written and so never resident, makes V8 feel the weight
 * and collect in its own small steps; a forced collection would stop the service for its whole length.
 */
export function parseWeighed(path: string, text: string): SgNode | null {
  const tree = parseSource(path, text);
  if (!tree) return null;
  weights.set(tree, Buffer.allocUnsafeSlow(text.length * TREE_BYTES_PER_CHARACTER));
  return tree.root();
}
