import { z } from "zod";
import { lineStarts, positionAt } from "./offsets.ts";
import type { Edit, ScannerResult } from "./scanner-result.ts";

const fixSchema = z.object({ range: z.tuple([z.int(), z.int()]), text: z.string() });

const filesSchema = z.array(
  z.object({
    filePath: z.string(),
    source: z.string().nullish(),
    // Messages that a comment switched off are under another key.
    messages: z.array(
      z.object({
        ruleId: z.string().nullish(),
        severity: z.number(),
        message: z.string(),
        line: z.int().nullish(),
        endLine: z.int().nullish(),
        fix: fixSchema.nullish(),
        suggestions: z.array(z.object({ fix: fixSchema })).nullish(),
      }),
    ),
  }),
);

/** Reads what `eslint --format json` writes. Throws a `ZodError` for anything else. */
export function readEslintJson(json: unknown): ScannerResult[] {
  return filesSchema.parse(json).flatMap(({ filePath, source, messages }) => {
    // Offsets are turned into lines here, because the checkout that was linted may have had other line endings.
    const starts = source ? lineStarts(source.replace(/^\ufeff/, "")) : null;
    const toEdit = ({ range: [start, end], text }: z.infer<typeof fixSchema>): Edit =>
      starts
        ? { start: positionAt(starts, start), end: positionAt(starts, end), text }
        : { start, end, text };
    return messages.flatMap(
      ({ ruleId, severity, message, line, endLine, fix, suggestions }): ScannerResult[] => {
        if (!line) return [];
        const onlyFix = fix ?? (suggestions?.length === 1 ? suggestions[0]?.fix : null);
        return [
          {
            tool: "ESLint",
            ruleId: ruleId ?? null,
            path: filePath,
            line,
            endLine: endLine ?? line,
            severity: severity >= 2 ? "high" : "medium",
            category: "logic",
            message,
            fix: onlyFix ? [toEdit(onlyFix)] : [],
          },
        ];
      },
    );
  });
}
