import { oneLine, shorten } from "../text/phrases.ts";
import type { DecisionType } from "./decision.ts";
import { readExpiry } from "./expiry.ts";

export interface Reply {
  type: DecisionType;
  /** What the person wrote, without what they quoted. */
  reason: string;
  expiresAt: string | null;
}

/** A decision is stated at the start; the rest of a long reply is not read. */
export const MAX_REASON_LENGTH = 2_000;

/**
 * A decision is a clause that consists of its word, with only these around it. So "this is now fixed in abc123"
 * decides, while "not fixed", "will be fixed", "validation is done upstream" and "fixed width" do not.
 */
const COURTESY =
  "ok|okay|yes|yep|yup|yeah|no|nope|nah|oops|ah|oh|right|agreed|sure|thanks|thank you|thx|ty|good catch|nice catch|good point|sorry|lgtm";
const SUBJECT =
  "i|we|ive|weve|im|it|its|this|that|thats|these|those|theyre|both|all|the|one|issue|finding|comment|problem|bug|behaviou?r|risk|trade ?off";
const LINK =
  "is|are|was|were|has|have|been|got|a|an|as|just|now|already|also|and|so|indeed|actually|definitely|clearly|totally|perfectly|completely|fully|finally|another|think|believe|looks?|seems?|like|mark(?:ed|ing)?|closing|consider(?:ed)?|known";
const LEAD_IN = `^(?:(?:${COURTESY}|${SUBJECT}|${LINK}) ){0,8}`;
const FOLLOW_UP = `(?:$| (?:${COURTESY}|in|to|by|with|via|as|for|at|on|per|since|because|given|due|and|now|here|there|above|below|already|too|it|this|that|these|them|both|all|the|imo|imho|tbh|until|till|til|through|using|mentioned|upstream|risk|trade ?off|behaviou?r|expires?|[a-f\\d]{7,40}|\\d+[hdw]?)\\b)`;

const WORDS: [DecisionType, string][] = [
  [
    "false_positive",
    "false ?positives?|false alarm|fp|not (?:really )?(?:an?|a real|an actual) (?:issue|bug|problem)|isnt (?:an?|a real) (?:issue|bug|problem)",
  ],
  [
    "wontfix",
    "wont ?fix|wont be (?:fixed|fixing)|will not (?:fix|be fixed|be fixing)|not (?:going to|gonna) fix|not fixing|acceptable|accepted risk|by design|intentional|(?:works|working) as (?:intended|designed)",
  ],
  ["accepted", "resolved|fixed|addressed|done"],
];
/** Ways to report a fix that would otherwise read as a promise, or as a description of the code. */
const FIXED_NOW =
  /\b(?:is now|are now) (?:fixed|addressed)\b|\b(?:is|are) (?:fixed|addressed) now\b|^(?:this |that |it )?should (?:now be (?:fixed|resolved|addressed)|be (?:fixed|resolved|addressed) (?:now|(?:in|by) [a-f\d]{7,40}))\b/;
const STATEMENTS = WORDS.map(([type, words]) => ({
  type,
  pattern: new RegExp(`${LEAD_IN}(?:${words})(?:${FOLLOW_UP}|(?<=wontfix) )`),
}));

/** After the word, in its own clause, these take it back: "done by Friday", "fixed it wrongly". */
const UNSETTLED =
  /\b(?:if|unless|once|when|maybe|probably|partial|partially|partly|only|except|some|most|locally|wrong|wrongly|incorrectly|later|soon|tomorrow|tonight|by (?:next|eod|\w+day)|(?:next|future|upcoming|follow ?up) (?:pr|commit|push|release|sprint|week)|a follow ?up)\b/;
/** Anywhere in the reply, these say that the matter is still open. */
const DENIALS: Record<DecisionType, RegExp> = {
  accepted:
    /\b(?:not|isnt|wasnt|hasnt|havent|never)(?: \w+){0,2} (?:fixed|resolved|addressed|done|pushed|checked)\b|\bstill (?:broken|fails?|failing|happens|crashes|there|open|wrong|needs?|an? (?:issue|bug|problem))\b|\bnot (?:yet|really|quite|sure)$/,
  false_positive: /\b(?:not|isnt) (?:a )?false ?positive\b|\bnot sure\b/,
  wontfix: /\b(?:not|isnt) (?:acceptable|intentional|by design)\b|\bnot sure\b/,
};
const RETRACTION = /^(?:(?:actually|wait) )*(?:no|nope|not|never ?mind|nvm|just kidding|jk|scratch that)$/;
const QUESTION_START =
  /^(?:(?:is|are|was|were|has|have) (?:it|this|that|these|those|the|we)|why|how|what|should (?!be|now)\w+|can|could|did)\b/;

/** The decision that a reply to one of Tribunal's comments states, if it plainly states one. */
export function readReply(body: string, now: Date): Reply | null {
  const reason = shorten(ownWords(body), MAX_REASON_LENGTH);
  const prose = proseOf(reason);
  const sentences = prose.split(/(?<=[.!?]) +|\n/);
  const clauses = sentences.flatMap(clausesOf);
  const stated = clauses.flatMap((clause, index) => {
    const type = typeStatedBy(clause);
    const isTakenBack = clauses.slice(index + 1).some(({ text }) => RETRACTION.test(text));
    return type && !isTakenBack ? [type] : [];
  });
  // "Done. It was a false positive" and "false positive, won't fix" mean the more specific of the two.
  const type = WORDS.map(([candidate]) => candidate).find((candidate) => stated.includes(candidate));
  if (!type || clauses.some(({ text }) => DENIALS[type].test(text))) return null;
  const expiry = expiryIn(sentences, now);
  // A decision meant to end must not become one that lasts for ever.
  if (expiry === "invalid") return null;
  return { type, reason: oneLine(reason), expiresAt: expiry?.toISOString() ?? null };
}

interface Clause {
  text: string;
  isQuestion: boolean;
}

function typeStatedBy({ text, isQuestion }: Clause): DecisionType | null {
  if (isQuestion || QUESTION_START.test(text)) return null;
  const type =
    STATEMENTS.find(({ pattern }) => pattern.test(text))?.type ?? (FIXED_NOW.test(text) ? "accepted" : null);
  const [claim = ""] = text.split(/ (?:because|since|as|so|to|with|by \w+ing) /, 1);
  return (type === "accepted" ? UNSETTLED : /\b(?:if|unless|maybe)\b/).test(claim) ? null : type;
}

/** Only a sentence that decides, or says nothing else, sets the expiry: "tokens last for 30 days" does not. */
function expiryIn(sentences: string[], now: Date): Date | null | "invalid" {
  const clauses = sentences
    .map((sentence) => sentence.replace(/\((?=\d+ ?[a-z]+(?:\)|$))/, "(for "))
    .flatMap((sentence) => sentence.split(/[;(]|(?<!expires):|, (?!\d{4})| - /));
  const relevant = clauses
    .map((clause) => clause.split(/ (?:because|since) /, 1)[0]?.trim() ?? "")
    .filter(
      (clause) =>
        /^(?:for|until|till|expires?|revisit|ignore|snooze)\b/.test(clause) ||
        clausesOf(clause).some(typeStatedBy),
    );
  return readExpiry(relevant.join("\n"), now);
}

function ownWords(body: string): string {
  return body
    .replace(/\r\n?/g, "\n")
    .replace(/^On .{0,200}wrote:$[\s\S]*/m, "")
    .replace(/^[ \t]*>.*$/gm, "")
    .replace(/<!--[\s\S]*?(?:-->|$)/g, "")
    .trim();
}

/** Lower case, with code and quoted or struck-out words blanked: they are mentioned, not said. */
function proseOf(text: string): string {
  return text
    .normalize("NFKC")
    .toLowerCase()
    .replace(/^ *(```|~~~)[\s\S]*?(?:^ *\1|(?![\s\S]))/gm, "")
    .replace(/(?<=[a-z])['’‘`´](?=(?:t|s|ve|m|re|ll|d)\b)/g, "")
    .replace(/`([a-f\d]{7,40})`|https?:\/\/\S*[^\s.,!?)]/g, (_, sha) => sha ?? "0000000")
    .replace(
      /(`+)[^`]*\1|~~[^~]*~~|["“„][^"“”]*["“”]|(?<!\w)['‘][^'’\n]*['’]|^ *[-*] \[ \].*/gm,
      " mentioned ",
    )
    .replace(/^ *[-*] \[x\]|(?<!\w)@[\w[\]-]+|:[a-z_+\d-]+:|^\/tribunal\b/gm, "")
    .replace(/[❓❔]/gu, "?")
    .replace(/[–—]/g, " - ")
    .replace(/[^\S\n]+/g, " ");
}

function clausesOf(sentence: string): Clause[] {
  const parts = sentence.split(/[,;:(]| - |\.{2,}| but /);
  const asks = /\?/.test(sentence);
  return parts
    .map((part) => ({
      text: oneLine(part.replace(/(?<=fixed|done)-(?=[a-z])/g, "").replace(/[^\p{L}\p{N}]+/gu, " ")),
      // "Fixed, can you look again?" asks something else; "fixed, right?" asks this.
      isQuestion:
        part.includes("?") || (asks && !/\b(?:can|could|would|mind|please|anything|ptal)\b/.test(sentence)),
    }))
    .filter(({ text }) => text !== "");
}
