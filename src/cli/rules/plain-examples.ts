import pLimit from "p-limit";
import { z } from "zod";
import type { AnswerFormat, Model } from "../../models/model.ts";
import { maskSecrets } from "../../rules/evidence/secrets.ts";
import { type ExampleReport, examplePaths, scoreExamples } from "../../rules/examples.ts";
import type { Rule } from "../../rules/rule.ts";
import { readPrompt } from "../../text/prompt-file.ts";

const CONCURRENT_CALLS = 4;

/** A specialist's answer, of which only the presence of a finding matters here. */
const BREAKS_RULE: AnswerFormat<boolean> = {
  name: "findings",
  schema: z.object({
    findings: z.array(
      z.object({ line: z.number(), quote: z.string(), message: z.string(), ruleId: z.string() }),
    ),
  }),
  read: (json) => z.object({ findings: z.array(z.object({})) }).parse(json).findings.length > 0,
};

/** Shows the model each example alone, without saying of which kind it is. */
export async function runPlainExamples(
  rule: Rule,
  text: string,
  model: Model,
): Promise<ExampleReport | { error: string }> {
  const system = readPrompt("rule-test.md", import.meta.url);
  const ruleText = await maskSecrets(`# Rule ${rule.id}: ${rule.title}\n\n${text}`);
  const limit = pLimit(CONCURRENT_CALLS);
  let error: string | undefined;

  const breaksRule = async (code: string): Promise<boolean> => {
    if (error !== undefined) return false;
    const lines = (await maskSecrets(code)).trimEnd().split("\n");
    const numbered = lines.map((line, index) => `${index + 1} +${line}`).join("\n");
    const answer = await model.ask({
      step: "rule-test",
      system,
      parts: [
        { text: ruleText, endsSharedPrefix: true },
        { text: `# File ${examplePaths(rule)[0]}\n\n${numbered}` },
      ],
      answer: BREAKS_RULE,
    });
    if (answer.outcome !== "failed") return answer.value;
    error = answer.error;
    return false;
  };
  const report = await scoreExamples(rule, (code) => limit(breaksRule, code));
  return error === undefined ? report : { error };
}
