import { posix } from "node:path";
import type { FileDiff } from "../diff/file-diff.ts";
import type { Snapshot } from "../repository/snapshot.ts";
import { checkRules } from "./check-rules.ts";
import type { Rule } from "./rule.ts";
import { dialectsOf } from "./syntax.ts";

export interface ExampleResult {
  /** A bad example must match, and a good one must not. */
  kind: "bad" | "good";
  /** Counted from 1 within its kind. */
  number: number;
  code: string;
  matched: boolean;
  passed: boolean;
}

export interface ExampleReport {
  examples: ExampleResult[];
  passed: boolean;
  /** The share of matched examples that are bad ones. Null where nothing matched. */
  precision: number | null;
  /** The share of bad examples that matched. Null where there are none. */
  recall: number | null;
}

/** Runs a regex, AST or boundary rule over its examples, as a review would. `head` supplies tsconfig aliases. */
export function runExamples(rule: Rule, head: Snapshot | null = null): Promise<ExampleReport> {
  if (rule.check.kind === "plain") throw new Error(`Only a model can run the examples of ${rule.id}.`);
  const anywhere = { ...rule, paths: [] };
  return scoreExamples(rule, async (code) => {
    const files = examplePaths(rule).map((path) => newFile(path, code));
    const { findings } = await checkRules({ files, head, rulesFor: () => [anywhere] });
    return findings.length > 0;
  });
}

export async function scoreExamples(
  rule: Rule,
  matches: (code: string) => Promise<boolean>,
): Promise<ExampleReport> {
  const examples = await Promise.all(
    (["bad", "good"] as const).flatMap((kind) =>
      rule.examples[kind].map(async (code, index) => {
        const matched = await matches(code);
        return { kind, number: index + 1, code, matched, passed: matched === (kind === "bad") };
      }),
    ),
  );
  const caught = examples.filter(({ kind, matched }) => kind === "bad" && matched).length;
  const shareOf = (total: number): number | null => (total === 0 ? null : caught / total);
  return {
    examples,
    passed: examples.every(({ passed }) => passed),
    precision: shareOf(examples.filter(({ matched }) => matched).length),
    recall: shareOf(rule.examples.bad.length),
  };
}

/** Where an example pretends to be: in the folder of the rule's first path, once for each grammar. */
export function examplePaths({ folder, paths, languages }: Rule): string[] {
  const first = paths.find((glob) => !glob.startsWith("!")) ?? "";
  const extension = /\.\w+$/.exec(first)?.[0];
  const segments = first.split("/").filter((segment) => segment !== "**");
  const namesFiles =
    extension !== undefined || (!first.endsWith("**") && /[*?{]/.test(segments.at(-1) ?? ""));
  const folders = (namesFiles ? segments.slice(0, -1) : segments).map((segment) =>
    segment.replace(/\{([^,}]*)[^}]*\}/g, "$1").replace(/[*?]+/g, "example"),
  );
  const extensions = languages.length > 0 ? languages.flatMap(dialectsOf) : [extension ?? ""];
  return extensions.map((ending) => posix.join(folder, ".", ...folders, `example${ending}`));
}

function newFile(path: string, code: string): FileDiff {
  const lines = code
    .replace(/\n$/, "")
    .split("\n")
    .map((text, index) => ({ kind: "added" as const, text, oldLine: null, newLine: index + 1 }));
  return { path, previousPath: null, status: "added", hunks: [{ lines }], absence: null, commentable: true };
}
