import { z } from "zod";
import { CATEGORIES, SEVERITIES } from "../../findings/finding.ts";

/** Lines and columns count from 1. A null column is the end of the line. */
const positionSchema = z.object({ line: z.number().int(), column: z.number().int().nullable() });

/** Puts `text` in place of what lies from `start` up to `end`. A plain number is an offset into the file. */
const editSchema = z.union([
  z.object({ start: positionSchema, end: positionSchema, text: z.string() }),
  z.object({ start: z.number().int(), end: z.number().int(), text: z.string() }),
]);
export type Edit = z.infer<typeof editSchema>;

export const scannerResultSchema = z.object({
  tool: z.string(),
  ruleId: z.string().nullable(),
  /** As the scanner saw it, which may be absolute. */
  path: z.string(),
  line: z.number().int(),
  endLine: z.number().int(),
  severity: z.enum(SEVERITIES),
  category: z.enum(CATEGORIES),
  message: z.string(),
  /** Empty where there is no fix. */
  fix: z.array(editSchema),
});
export type ScannerResult = z.infer<typeof scannerResultSchema>;
