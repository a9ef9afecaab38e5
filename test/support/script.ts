// Scripts for the model stand-in. They exercise the pipeline, and say nothing about how well any model reviews.
import type { ModelCall, ScriptedAnswer } from "./model-server.ts";

type Answer = (call: ModelCall) => ScriptedAnswer | Promise<ScriptedAnswer>;

export const claim = (fields: object = {}) => ({
  path: "src/orders.js",
  line: 2,
  quote: "return sum(items) / items.length;",
  title: "Average of an empty order is NaN",
  message: "With no items the division is by zero, and NaN reaches the invoice.",
  severity: "high",
  category: "logic",
  confidence: "high",
  ...fields,
});

export const ORDERS = "export function average(items) {\n  return sum(items) / items.length;\n}\n";

/**
 * By persona or step: a list of claims, each made only where the prompt holds its file, or a function that answers.
 * Unless told otherwise, specialists find nothing, claims hold, and the lead drops nothing.
 */
export type Script = Record<string, { path: string }[] | Answer>;

export function scripted(script: Script = {}): Answer {
  return (call) => {
    const entry = script[call.step.replace("specialist/", "")];
    if (typeof entry === "function") return entry(call);
    if (call.step === "verifier") return { json: { reason: "The code does that.", holds: true } };
    if (call.step === "lead") return { json: { summary: "A scripted summary.", drop: [], block: null } };
    const shown = filesIn(call.prompt).map(({ path }) => path);
    return { json: { findings: (entry ?? []).filter(({ path }) => shown.includes(path)) } };
  };
}

/** The files of a prompt, as a model reads them. */
export function filesIn(prompt: string) {
  return [...prompt.matchAll(/^<file path=("(?:[^"\\]|\\.)*").*\n([\s\S]*?)\n<\/file>$/gm)].map(
    ([, path, code]) => ({
      path: JSON.parse(path!) as string,
      lines: [...code!.matchAll(/^(\d+)([-+ ])\|(.*)$/gm)].map(([, number, marker, text]) => ({
        number: Number(number),
        marker,
        text: text!,
      })),
    }),
  );
}

/** Flags a changed line in each of the first `count` files of any diff, whatever the line does. */
export function flagAnything(count = 3): Answer {
  return (call) => {
    const findings = filesIn(call.prompt).flatMap(({ path, lines }) => {
      const changed = lines.filter(({ marker, text }) => marker !== " " && /\w{3}/.test(text));
      const line = changed.findLast(({ marker }) => marker === "+") ?? changed[0];
      const message = `No model read this line. The script picked it to show where a comment on ${path} lands.`;
      const fields = { path, title: "Scripted placeholder", message, severity: "medium" };
      return line ? claim({ ...fields, line: line.number, quote: line.text }) : [];
    });
    return { json: { findings: findings.slice(0, count) } };
  };
}
