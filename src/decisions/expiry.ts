import { DAY_MS } from "../time.ts";

const DAYS_IN: Record<string, number> = { h: 1 / 24, d: 1, w: 7, s: 14, m: 30, q: 91, y: 365 };
const NUMBER_WORDS = "zero one two three four five six seven eight nine ten eleven twelve".split(" ");
const MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ");

const FOR = String.raw`\b(?:for|expires?(?: in| after)?|revisit in|until|\w*fix) (?:the )?(?:next |another )?`;
const UNIT = "hours?|hrs?|days?|wks?|weeks?|sprints?|months?|quarters?|yrs?|years?";
const LENGTH = new RegExp(
  FOR +
    String.raw`(\d{1,4}|an?|next|this|(?:a )?couple(?: of)?|(?:a )?few|${NUMBER_WORDS.join("|")}) ?` +
    String.raw`(?:more )?(h|d|w|mo|y|${UNIT})\b`,
);
const UNTIL = String.raw`\b(?:until|till|til|through|expires?(?: on)?):? `;
const MONTH = `(?<month>${MONTHS.join("|")})(?:uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?`;
const DAY = String.raw`(?<day>\d{1,2})(?:st|nd|rd|th)?\b`;
const YEAR = String.raw`(?:,? (?<year>\d{4}))?\b`;
const DATES = [
  String.raw`(?<year>\d{4})[-/](?<month>\d{1,2})[-/](?<day>\d{1,2})`,
  `${DAY} ${MONTH}${YEAR}`,
  `${MONTH}(?: ${DAY})?${YEAR}`,
].map((date) => new RegExp(UNTIL + date));
/** Plainly a length or a date, in words that the patterns above cannot be sure of. */
const UNCLEAR = new RegExp(
  String.raw`${FOR}(?:[\d.]+|\w+teen|(?:twen|thir|for|fif|six|nine)ty(?:-\w+)?) (?:\w+ )?(?:${UNIT})\b|` +
    String.raw`${UNTIL}(?:\d\d?[-/.]\d\d?[-/.]20\d\d|tomorrow|(?:next )?(?:mon|tues|wednes|thurs|fri|satur|sun)day|q[1-4]\b|(?:the )?end of (?:the )?(?:${MONTHS.join("|")}|week|month|quarter|sprint|year))`,
);

/**
 * When a decision worded in lower-case `text` ends: "for 30 days", "until 2027-03-01", "until March". Null for
 * never, and `invalid` for an end that has passed, does not exist or is unclear. A date includes its whole UTC day.
 */
export function readExpiry(text: string, now: Date): Date | null | "invalid" {
  const end = afterLength(text, now) ?? onDate(text, now);
  if (end === null) return UNCLEAR.test(text) ? "invalid" : null;
  return end > now.getTime() && new Date(end).getUTCFullYear() <= 9999 ? new Date(end) : "invalid";
}

function afterLength(text: string, now: Date): number | null {
  const [, amount, unit] = LENGTH.exec(text) ?? [];
  if (!amount || !unit) return null;
  return now.getTime() + countOf(amount) * (DAYS_IN[unit.charAt(0)] ?? 1) * DAY_MS;
}

function countOf(amount: string): number {
  if (/^\d/.test(amount)) return Number(amount);
  if (amount.includes("couple")) return 2;
  if (amount.includes("few")) return 3;
  return NUMBER_WORDS.includes(amount) ? NUMBER_WORDS.indexOf(amount) : 1;
}

function onDate(text: string, now: Date): number | null {
  const date = DATES.map((pattern) => pattern.exec(text)?.groups).find(Boolean);
  if (!date?.month) return null;
  const month = MONTHS.includes(date.month) ? MONTHS.indexOf(date.month) : Number(date.month) - 1;
  const endIn = (year: number): number => {
    const start = new Date(Date.UTC(year, month, Number(date.day ?? 1)));
    return start.getUTCMonth() === month ? start.getTime() + DAY_MS - 1 : Number.NaN;
  };
  if (date.year) return endIn(Number(date.year));
  const thisYear = endIn(now.getUTCFullYear());
  return thisYear > now.getTime() ? thisYear : endIn(now.getUTCFullYear() + 1);
}
