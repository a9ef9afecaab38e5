import type { ComponentChildren, VNode } from "preact";
import { visibleText } from "../../text/markdown-code.ts";
import { DAY_MS, HOUR_MS, isoDay } from "../../time.ts";

const UNITS = [
  ["day", DAY_MS],
  ["hour", HOUR_MS],
  ["minute", 60_000],
] as const;
const RELATIVE = new Intl.RelativeTimeFormat("en");
const DAY = new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "short", timeZone: "UTC" });

export const number = (count: number): string => count.toLocaleString("en-US");
export const day = (time: number): string => DAY.format(time);

/** `false_positive` as "False positive". */
export function sentence(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1).replace(/[._]/g, " ");
}

export function cost(usd: number | null): string {
  if (usd === null) return "unknown";
  if (usd > 0 && usd < 0.001) return "< $0.001";
  const minimumFractionDigits = usd > 0 && usd < 0.1 ? 3 : 2;
  return usd.toLocaleString("en-US", { style: "currency", currency: "USD", minimumFractionDigits });
}

/** "3 hours ago" within a month, which needs no time zone, and the date beyond. */
export function When({ at }: { at: number | string }): VNode {
  const iso = new Date(at).toISOString();
  const ahead = Date.parse(iso) - Date.now();
  const unit = UNITS.find(([, ms]) => Math.abs(ahead) >= ms);
  const moment = ahead > 0 ? "in a moment" : "just now";
  const near = unit ? RELATIVE.format(Math.trunc(ahead / unit[1]), unit[0]) : moment;
  return (
    <time dateTime={iso} title={`${iso.slice(0, 19).replace("T", " ")} UTC`}>
      {Math.abs(ahead) < 31 * DAY_MS ? near : isoDay(iso)}
    </time>
  );
}

/** Text from a person or a model. Code spans are set as code; any other Markdown stays as it was typed. */
export function Words({ text }: { text: string }): VNode {
  const parts = visibleText(text).split(/(?<!`)`([^`\n]+)`/);
  return <>{parts.map((part, index) => (index % 2 ? <code key={index}>{part}</code> : part))}</>;
}

export function Prose({ text }: { text: string }): VNode {
  return (
    <p class="prose">
      <Words text={text} />
    </p>
  );
}

interface FigureProps {
  label: string;
  note: string;
  children: ComponentChildren;
}

/** One headline number, inside `<dl class="figures">`. */
export function Figure({ label, note, children }: FigureProps): VNode {
  return (
    <div class="card">
      <dt>{label}</dt>
      <dd>
        {children}
        <small>{note}</small>
      </dd>
    </div>
  );
}
