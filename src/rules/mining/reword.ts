import { readFileSync } from "node:fs";
import { z } from "zod";
import type { Model } from "../../models/model.ts";
import { oneLine, shorten } from "../../text/phrases.ts";
import type { Candidate } from "./candidate.ts";

const MAX_SUBJECTS = 10;

const answerSchema = z.object({ title: z.string(), message: z.string() });
const lenientSchema = z.object({ title: z.string().trim().nullish(), message: z.string().trim().min(1) });

/** Has a model word each AST rule's title and message. After a failure the rest keep their plain wording. */
export async function reword(
  candidates: Candidate[],
  model: Model,
): Promise<{ candidates: Candidate[]; notices: string[] }> {
  const system = readFileSync(new URL("reword.md", import.meta.url), "utf8");
  const worded = [...candidates];
  for (const [index, candidate] of candidates.entries()) {
    const { rule, pattern, commits } = candidate;
    if (pattern === null) continue;
    const subjects = commits.slice(0, MAX_SUBJECTS).map((commit) => commit.subject);
    const facts = { languages: rule.languages, pattern, fix: rule.fix, examples: rule.examples, subjects };
    const answer = await model.ask({
      step: "mine",
      system,
      parts: [{ text: JSON.stringify(facts, null, 2) }],
      answer: { name: "rule_wording", schema: answerSchema, read: (json) => lenientSchema.parse(json) },
    });
    if (answer.outcome === "failed") {
      const notice = `The model failed at ${rule.id}, so from there on the wording is plain: ${answer.error}`;
      return { candidates: worded, notices: [notice] };
    }
    const title = shorten(oneLine(answer.value.title || rule.title), 100);
    const message = shorten(oneLine(answer.value.message), 500);
    worded[index] = { ...candidate, rule: { ...rule, title, message } };
  }
  return { candidates: worded, notices: [] };
}
