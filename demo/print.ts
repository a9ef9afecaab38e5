import { styleText } from "node:util";
import { withoutMarkers } from "../src/github/render/marker.ts";
import { terminalText } from "../src/text/terminal.ts";
import type { StandInPull } from "../test/support/github/pull.ts";

const heading = (text: string) =>
  console.log(`\n${styleText("bold", `── ${terminalText(text)} `.padEnd(80, "─"))}\n`);

/** GitHub's Markdown, less the parts that only a browser renders. */
const readable = (body: string) =>
  terminalText(withoutMarkers(body))
    .replace(/<\/?(details|summary|sub|b|strong)( open)?>/g, "")
    .replace(/\]\(http[^)]*\)/g, "]")
    .replace(/\[([^\]!]*)\]/g, (whole, label) => (label.includes("`") ? label : whole))
    .replace(/\*\*(.+?)\*\*/g, (_whole, text) => styleText("bold", text))
    .replace(/\n{3,}/g, "\n\n");

/** Prints what the stand-in received. */
export function printPosted(pull: StandInPull) {
  for (const { state, body } of pull.reviews) {
    heading(`Review (${state})`);
    console.log(readable(body));
  }
  for (const { path, startLine, line, body } of pull.reviewComments) {
    heading(`Comment on ${path}:${startLine ? `${startLine}-` : ""}${line}`);
    console.log(readable(body));
  }
  for (const { body } of pull.comments) {
    heading("Comment");
    console.log(readable(body));
  }
  heading("Also on GitHub");
  for (const { name, conclusion, title } of pull.repository.checkRuns.slice(-1))
    console.log(`Check run ${name}: ${conclusion} (${title})`);
  for (const { number, title } of pull.repository.issues)
    console.log(`Issue #${number}: ${terminalText(title)}`);
}
