import type { SectionDisplay } from "../../config/repository-config.ts";
import { isBlocker } from "../../findings/finding.ts";
import type { ReportedFinding, Result } from "../../review/result.ts";
import { counted } from "../../text/phrases.ts";
import { findingInBrief, findingInFull } from "./finding-text.ts";
import { bullets, listSection, type Section, titled } from "./layout.ts";
import type { ReviewOptions } from "./review-options.ts";

type Home = "inline" | "told" | "nit" | "open" | "overflow";

export interface FindingSections {
  /** An index of the comments on lines. */
  inline: Section;
  /** Findings that are nowhere else on the pull request. */
  told: Section;
  nits: Section;
  stillOpen: Section;
  overflow: string;
}

export function findingSections(result: Result, options: ReviewOptions): FindingSections {
  const homes = Object.groupBy(result.findings, (finding) => homeOf(finding, options));
  const { inline = [], told = [], nit = [], open = [], overflow = [] } = homes;
  const commits = { ...options, headSha: result.headSha };
  const brief = (findings: ReportedFinding[]): string[] =>
    findings.map((finding) => findingInBrief(finding, commits, options.issues?.[finding.id]));
  const full = (findings: ReportedFinding[]): string[] =>
    findings.map((finding) => findingInFull(finding, commits, options.issues?.[finding.id]));
  const { findings: display, nits: nitDisplay } = options.output.sections;
  return {
    inline: listSection("Comments on the code", brief(inline), display),
    // Hiding these would lose them, and could leave a request for changes without its reason.
    told: toldSection(
      inline.length ? "Other findings" : "Findings",
      brief(told),
      full(told),
      display === "hidden" ? "folded" : display,
    ),
    nits: toldSection(counted(nit.length, "nit"), brief(nit), full(nit), nitDisplay),
    stillOpen: listSection(`${counted(open.length, "earlier finding")} still open`, brief(open), "folded"),
    overflow: overflowLine(overflow),
  };
}

function homeOf(finding: ReportedFinding, { output, refused }: ReviewOptions): Home {
  if (finding.placement === "overflow") return "overflow";
  if (refused?.includes(finding.id)) return "told";
  const hasComment = finding.placement === "inline" && !output.summaryOnly;
  // An updated summary replaces the text in which a carried finding was told.
  if (finding.carried && (hasComment || !output.updateSummary)) return "open";
  if (hasComment) return "inline";
  return finding.severity === "low" ? "nit" : "told";
}

/** When space is short, the last findings shrink to a line each before any is reduced to a count. */
function toldSection(title: string, brief: string[], full: string[], display: SectionDisplay): Section {
  return {
    detail: 2 * brief.length,
    render(detail) {
      const inFull = Math.max(0, detail - brief.length);
      const rest = bullets(brief.slice(inFull), detail);
      return titled(title, [...full.slice(0, inFull), rest].filter(Boolean).join("\n\n---\n\n"), display);
    },
  };
}

function overflowLine(findings: ReportedFinding[]): string {
  const blockers = findings.filter(isBlocker).length;
  const among = blockers > 0 ? `, among them ${counted(blockers, "blocker")}` : "";
  if (findings.length === 0) return "";
  return `Not shown, past the comment limit: ${counted(findings.length, "more finding")}${among}.`;
}
