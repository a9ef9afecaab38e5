import { z } from "zod";
import type { Finding } from "../findings/finding.ts";
import { type AnswerFormat, type Model, sumUsage, type Usage } from "../models/model.ts";
import { estimateTokens } from "../models/tokens.ts";
import { tagged } from "../review/prompts/format.ts";
import { paragraphs } from "../text/phrases.ts";
import { readPrompt } from "../text/prompt-file.ts";
import type { GoldenComment } from "./cases.ts";

const PROMPT = readPrompt("judge.md", import.meta.url);
/** Of the judge's context. The rest is for the instructions, and for the error of our token estimate. */
const LIST_SHARE = 0.7;

const requestedSchema = z.object({
  matches: z.array(z.object({ reason: z.string(), golden: z.string(), finding: z.string() })),
});

/** A golden comment and a finding that describe one issue, by their places in their lists. */
export interface Match {
  golden: number;
  finding: number;
  reason: string;
}

export interface Judgement {
  matches: Match[];
  errors: string[];
  usage: Usage;
}

interface Row {
  index: number;
  text: string;
}

/** Asks which findings report which golden comments: in one call, or in parts where the lists do not fit. */
export async function judge(golden: GoldenComment[], findings: Finding[], model: Model): Promise<Judgement> {
  const room = model.promptTokens * LIST_SHARE;
  const goldenRows = golden.map(({ path, comment }, index) => ({
    index,
    text: JSON.stringify({ id: `G${index + 1}`, path: path ?? undefined, comment }),
  }));
  const findingRows = findings.map(({ path, title, message }, index) => ({
    index,
    text: JSON.stringify({ id: `F${index + 1}`, path, title, message }),
  }));
  const questions = inParts(goldenRows, Math.max(room / 2, room - tokensOf(findingRows))).flatMap((issues) =>
    inParts(findingRows, room - tokensOf(issues)).map((reports) => ({
      step: "judge",
      system: PROMPT,
      parts: [{ text: paragraphs(tagged("golden", textOf(issues)), tagged("findings", textOf(reports))) }],
      answer: answerAbout(issues, reports),
    })),
  );
  const answers = await Promise.all(questions.map((question) => model.ask(question)));
  return {
    matches: answers.flatMap((answer) => (answer.outcome === "failed" ? [] : answer.value)),
    errors: [...new Set(answers.flatMap((answer) => (answer.outcome === "failed" ? answer.error : [])))],
    usage: sumUsage(answers.map(({ usage }) => usage)),
  };
}

// An id that was not in the question makes the answer unreadable. Skipping it would pass for "no match".
function answerAbout(issues: Row[], reports: Row[]): AnswerFormat<Match[]> {
  const idAmong = (letter: string, rows: Row[]): z.ZodType<number> =>
    z.coerce
      .string()
      .transform((id) => Number(id.trim().toUpperCase().replace(letter, "")) - 1)
      .refine(
        (wanted) => rows.some(({ index }) => index === wanted),
        `must be one of the listed ${letter} ids`,
      );
  const match = z.object({
    golden: idAmong("G", issues),
    finding: idAmong("F", reports),
    reason: z.string().catch(""),
  });
  return {
    name: "matches",
    schema: requestedSchema,
    read: (json) =>
      z.object({ matches: z.array(match) }).parse(Array.isArray(json) ? { matches: json } : json).matches,
  };
}

function inParts(rows: Row[], room: number): Row[][] {
  const parts: Row[][] = [];
  for (const row of rows) {
    const last = parts.at(-1);
    if (last && tokensOf([...last, row]) <= room) last.push(row);
    else parts.push([row]);
  }
  return parts;
}

function textOf(rows: Row[]): string {
  return rows.map(({ text }) => text).join("\n");
}

function tokensOf(rows: Row[]): number {
  return estimateTokens(textOf(rows));
}
