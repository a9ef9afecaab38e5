import { messageOf } from "../../errors.ts";

/** A `warn` costs a feature, or could not be told from here. Like a `fail`, it names its remedy. */
export interface Outcome {
  status: "ok" | "warn" | "fail" | "skip";
  text: string;
}

export const ok = (text: string): Outcome => ({ status: "ok", text });
export const warn = (text: string): Outcome => ({ status: "warn", text });
export const fail = (text: string): Outcome => ({ status: "fail", text });
export const skip = (text: string): Outcome => ({ status: "skip", text });

/** One check's error must not hide the other checks. */
export function outcomesOf(run: () => Promise<Outcome[]>): Promise<Outcome[]> {
  return run().catch((error: unknown) => [fail(messageOf(error))]);
}
