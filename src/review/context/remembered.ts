import { posix } from "node:path";
import { hasExpired } from "../../decisions/decision.ts";
import { estimateTokens } from "../../models/tokens.ts";
import { oneLine, paragraphs, shorten } from "../../text/phrases.ts";
import type { Workspace } from "../workspace.ts";

const CONVENTION_TOKENS = 600;
const DISMISSAL_TOKENS = 400;
const MAX_DISMISSALS = 10;

/** The team's conventions, newest first, and its dismissals nearest to these paths, within a fixed budget. */
export function rememberedNotes(conventions: string[], paths: string[], workspace: Workspace): string {
  const section = (heading: string, lines: string[]): string | false =>
    lines.length > 0 && [heading, ...lines].join("\n");
  return paragraphs(
    section("Conventions of this team:", within(CONVENTION_TOKENS, conventions)),
    section(
      "The team dismissed these findings. Do not report them or their like again:",
      within(DISMISSAL_TOKENS, dismissals(paths, workspace)),
    ),
  );
}

function dismissals(paths: string[], { request }: Workspace): string[] {
  if (!request.config.settings.subsystems.memory) return [];
  const now = new Date();
  const files = new Set(paths);
  const folders = new Set(paths.map(posix.dirname));
  return request.memory.decisions
    .filter((decision) => decision.type !== "accepted" && !hasExpired(decision, now))
    .filter(({ path, finding }) => finding.source === "persona" && folders.has(posix.dirname(path)))
    .sort(
      (a, b) => Number(files.has(b.path)) - Number(files.has(a.path)) || (a.decidedAt < b.decidedAt ? 1 : -1),
    )
    .slice(0, MAX_DISMISSALS)
    .map(({ path, finding, reason }) =>
      shorten(oneLine(`- ${path}: "${finding.title}". Reply: ${reason}`), 300),
    );
}

function within(tokens: number, lines: string[]): string[] {
  let left = tokens;
  return lines.filter((line) => {
    const size = estimateTokens(line);
    if (size > left) return false;
    left -= size;
    return true;
  });
}
