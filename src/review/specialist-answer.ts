import { z } from "zod";
import { CATEGORIES, CONFIDENCES, SEVERITIES } from "../findings/finding.ts";
import type { AnswerFormat } from "../models/model.ts";

const requestedSchema = z.object({
  findings: z.array(
    z.object({
      path: z.string(),
      line: z.number(),
      endLine: z.number().nullable(),
      quote: z.string(),
      title: z.string(),
      message: z.string(),
      severity: z.enum(SEVERITIES),
      category: z.enum(CATEGORIES),
      confidence: z.enum(CONFIDENCES),
      suggestion: z.string().nullable(),
      ruleId: z.string().nullable(),
    }),
  ),
});

const SEVERITY_SYNONYMS = new Map([
  ["blocker", "critical"],
  ["major", "high"],
  ["error", "high"],
  ["moderate", "medium"],
  ["warning", "medium"],
  ["minor", "low"],
  ["info", "low"],
  ["nit", "low"],
]);

const word = z.string().trim().toLowerCase();
const optionalText = z.string().nullable().catch(null);
const lineNumber = z
  .union([z.number(), z.string().transform((text) => Number(/\d+/.exec(text)?.[0]))])
  .pipe(z.number().int().positive())
  .nullable()
  .catch(null);

const claimSchema = z
  .object({
    path: z.string().trim().min(1),
    line: lineNumber,
    endLine: lineNumber,
    quote: z.string().catch(""),
    title: z.string().trim().catch(""),
    message: z.string().trim().catch(""),
    severity: word.transform((name) => SEVERITY_SYNONYMS.get(name) ?? name).pipe(z.enum(SEVERITIES)),
    category: word.pipe(z.enum(CATEGORIES)).nullable().catch(null),
    confidence: word.pipe(z.enum(CONFIDENCES)).catch("medium"),
    suggestion: optionalText,
    ruleId: optionalText,
  })
  .refine(({ title, message }) => title !== "" || message !== "", "needs a title or a message");

/** What a specialist says, before it is checked against the code. */
export type Claim = z.infer<typeof claimSchema>;

const listSchema = z.union([
  z.object({ findings: z.array(z.unknown()) }).transform(({ findings }) => findings),
  z.array(z.unknown()),
]);

export const SPECIALIST_ANSWER: AnswerFormat<{ claims: Claim[]; malformed: number }> = {
  name: "findings",
  schema: requestedSchema,
  read(json) {
    const list = listSchema.safeParse(json);
    if (!list.success) throw new Error('The answer must be an object with a "findings" array.');
    const parsed = list.data.map((item) => claimSchema.safeParse(item));
    const claims = parsed.flatMap(({ data }) => data ?? []);
    // Nothing but malformed findings must not pass for a clean review.
    if (claims.length === 0 && parsed[0]?.error) throw new Error(z.prettifyError(parsed[0].error));
    return { claims, malformed: parsed.length - claims.length };
  },
};
