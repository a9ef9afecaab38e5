import { createTurnstile } from "../pause.ts";
import type { Persona } from "../personas/persona.ts";
import { counted } from "../text/phrases.ts";
import { call } from "./call.ts";
import type { Assignment } from "./plan/plan.ts";
import { markUnread, type Selection } from "./plan/select.ts";
import { SPECIALIST_PROMPT } from "./prompts/specialist.ts";
import { type Claim, SPECIALIST_ANSWER } from "./specialist-answer.ts";
import type { Workspace } from "./workspace.ts";

export interface SignedClaim extends Claim {
  persona: Persona;
}

/** Runs the specialists side by side. A failed call leaves a gap and marks its files. */
export async function ask(
  assignments: Assignment[],
  selection: Selection,
  workspace: Workspace,
): Promise<SignedClaim[]> {
  const { ledger, tools } = workspace;
  const ownTurn = createTurnstile();
  const answers = await Promise.all(
    assignments.map(async ({ persona, model, parts, paths }) => {
      // Setting up a call reads its whole prompt, and a large change has hundreds.
      await ownTurn();
      const step = `specialist/${persona.name}`;
      const question = { step, system: SPECIALIST_PROMPT, parts, answer: SPECIALIST_ANSWER, tools };
      return { persona, paths, answer: await call(model, question, workspace) };
    }),
  );

  const failures = answers.flatMap(({ persona, paths, answer }) =>
    answer.outcome === "failed" ? { name: persona.name, paths, error: answer.error } : [],
  );
  for (const [error, failed] of Map.groupBy(failures, ({ error }) => error)) {
    ledger.gaps.push(`${namesOf(failed)} did not finish: ${error}`);
  }
  const readBySome = new Set(
    answers.flatMap(({ paths, answer }) => (answer.outcome === "failed" ? [] : paths)),
  );
  const missed = failures.flatMap(({ name, paths }) => paths.map((path) => ({ name, path })));
  for (const [path, failed] of Map.groupBy(missed, ({ path }) => path)) {
    markUnread(selection, path, `not read by ${namesOf(failed)}`, readBySome.has(path));
  }

  return answers.flatMap(({ persona, answer }) => {
    if (answer.outcome === "failed") return [];
    const { claims, malformed } = answer.value;
    if (malformed > 0)
      ledger.notices.push(`${persona.name} gave ${counted(malformed, "finding")} that could not be read.`);
    return claims.map((claim) => ({ ...claim, persona }));
  });
}

function namesOf(failures: { name: string }[]): string {
  return [...new Set(failures.map(({ name }) => name))].join(", ");
}
