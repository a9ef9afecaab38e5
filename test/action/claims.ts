import { claim } from "../support/script.ts";

/** Told in the summary, so no thread carries it. */
export const nit = claim({
  line: 1,
  quote: "export function average(items) {",
  title: "Vague name",
  message: "Say what is averaged.",
  severity: "low",
  category: "dx",
});
