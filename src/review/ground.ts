import type { FileDiff } from "../diff/file-diff.ts";
import { createFinding, type Finding } from "../findings/finding.ts";
import { createTurnstile } from "../pause.ts";
import { isProse } from "../repository/path-kinds.ts";
import { MASK } from "../rules/evidence/secret.ts";
import { oneLine, shorten } from "../text/phrases.ts";
import type { SignedClaim } from "./ask.ts";
import {
  type KnownCode,
  knownCode,
  linesAt,
  locateQuote,
  MAX_QUOTE_CHARACTERS,
  type Place,
} from "./locate.ts";
import { usableSuggestion } from "./suggestion.ts";
import type { Workspace } from "./workspace.ts";

const MAX_TITLE_CHARACTERS = 150;
const MAX_MESSAGE_CHARACTERS = 3000;

/** Turns claims into findings on the lines where their quotes really are. A quote that is nowhere is dropped. */
export async function ground(claims: SignedClaim[], workspace: Workspace): Promise<Finding[]> {
  const ownTurn = createTurnstile();
  const grounded = await Promise.all(
    claims.map((claim) => ownTurn().then(() => groundClaim(claim, workspace))),
  );
  return grounded.flatMap(({ finding, objection }) => {
    if (objection === null) return finding;
    workspace.ledger.dropped.push({ ...finding, reason: objection });
    return [];
  });
}

async function groundClaim(
  claim: SignedClaim,
  workspace: Workspace,
): Promise<{ finding: Finding; objection: string | null }> {
  const file = fileNamed(claim.path, workspace.files);
  if (!file)
    return { finding: toFinding(claim, {}, workspace), objection: "its file is not part of this change" };

  const code = knownCode(file, await workspace.headLines(file.path));
  const quoted = locateQuote(code, claim.quote, claim.line);
  if (!quoted) {
    return {
      finding: toFinding(claim, { path: file.path }, workspace),
      objection: "its quote is not in the code",
    };
  }

  const claimed = claimedRange(claim, quoted, code);
  const place = claimed ?? quoted;
  const lines = linesAt(code, place);
  // A suggestion is only safe where it is certain which lines it was written to replace.
  const spanAgrees =
    claim.endLine === null ||
    claim.line === null ||
    claim.endLine - claim.line === place.endLine - place.line;
  const replaceable = spanAgrees && place.side === "head" && lines.length === place.endLine - place.line + 1;
  const suggestion =
    replaceable && !claim.suggestion?.includes(MASK)
      ? usableSuggestion(claim.suggestion, { lines, quote: claim.quote, prose: isProse(file.path) })
      : null;
  const placed = { path: file.path, ...place, quote: lines.join("\n"), suggestion };
  return { finding: toFinding(claim, placed, workspace), objection: null };
}

/** The range that the model named, where its quote lies inside it: a model may quote only the telling line. */
function claimedRange({ line, endLine }: SignedClaim, quoted: Place, code: KnownCode): Place | null {
  if (line === null || endLine === null || line > quoted.line || endLine < quoted.endLine) return null;
  const known = (wanted: number): boolean => code[quoted.side].some(({ number }) => number === wanted);
  return known(line) && known(endLine) ? { side: quoted.side, line, endLine } : null;
}

/** The changed file that a model means, which may add the diff's prefix or leave out folders. */
export function fileNamed(path: string, files: Map<string, FileDiff>): FileDiff | undefined {
  const bare = path.replaceAll("\\", "/").replace(/^(\.?\/|[ab]\/)/, "");
  const exact = files.get(path) ?? files.get(bare);
  if (exact) return exact;
  const name = bare.normalize();
  const alike = [...files.values()].filter(
    (file) => file.previousPath === bare || `/${file.path.normalize()}`.endsWith(`/${name}`),
  );
  return alike.length === 1 ? alike[0] : undefined;
}

function toFinding(claim: SignedClaim, placed: Partial<Finding>, { request }: Workspace): Finding {
  const { persona } = claim;
  const path = placed.path ?? claim.path;
  const { personas, rules } = request.config.forPath(path);
  const rule = rules.find(({ id, check }) => check.kind === "plain" && id === claim.ruleId?.trim());
  const personaBlocks = personas.find(({ name }) => name === persona.name)?.blocking ?? persona.blocking;
  return createFinding({
    line: claim.line ?? 1,
    ...placed,
    path,
    quote: (placed.quote ?? claim.quote).slice(0, MAX_QUOTE_CHARACTERS).toWellFormed(),
    title: shorten(oneLine(claim.title || claim.message), MAX_TITLE_CHARACTERS),
    message: shorten(claim.message || claim.title, MAX_MESSAGE_CHARACTERS),
    severity: rule?.severity ?? claim.severity,
    category: rule?.category ?? claim.category ?? persona.category,
    confidence: claim.confidence,
    personas: [persona.name],
    source: "persona",
    ruleId: rule?.id ?? null,
    blocking: rule ? rule.mode === "enforce" : personaBlocks,
  });
}
