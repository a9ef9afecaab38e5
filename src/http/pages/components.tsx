import type { ComponentChildren, InputHTMLAttributes, VNode } from "preact";

export type Tone = "good" | "warn" | "bad" | "info" | "plain";

interface Parent {
  children?: ComponentChildren;
}

export function Section({ title, note, children }: Parent & { title: string; note?: string }): VNode {
  return (
    <section>
      <h2>{title}</h2>
      {note && <p class="muted">{note}</p>}
      {children}
    </section>
  );
}

export function Badge({ tone = "plain", children }: Parent & { tone?: Tone }): VNode {
  return <span class={`badge ${tone}`}>{children}</span>;
}

export function Notice({ tone = "info", children }: Parent & { tone?: Tone }): VNode {
  return (
    <div class={`notice ${tone}`} role={tone === "bad" ? "alert" : "status"}>
      {children}
    </div>
  );
}

/** Stands where a list would be. The children say what to do next. */
export function Empty({ title, children }: Parent & { title: string }): VNode {
  return (
    <div class="empty">
      <strong>{title}</strong>
      <p>{children}</p>
    </div>
  );
}

/** A link if the address is http(s), and otherwise only its text: stored addresses come from outside. */
export function OutsideLink({ url, children }: Parent & { url: string | null }): VNode {
  const parsed = URL.parse(url ?? "");
  if (parsed?.protocol !== "https:" && parsed?.protocol !== "http:") return <span>{children}</span>;
  return (
    <a href={parsed.href} rel="noreferrer">
      {children}
    </a>
  );
}

type FieldProps = { label: string; name: string; hint?: ComponentChildren } & InputHTMLAttributes;

/** An input with its label. `name` is also its id, so it must be the only one on the page. */
export function Field({ label, hint, ...input }: FieldProps): VNode {
  return (
    <div class={input.type === "checkbox" ? "field tick" : "field"}>
      <label for={input.name}>{label}</label>
      <input id={input.name} aria-describedby={hint ? `${input.name}-hint` : undefined} {...input} />
      {hint && <small id={`${input.name}-hint`}>{hint}</small>}
    </div>
  );
}

interface SelectProps {
  label: string;
  name: string;
  value: string | undefined;
  /** Each value with its label. */
  options: (readonly [string, string])[];
}

export function Select({ label, name, value, options }: SelectProps): VNode {
  return (
    <div class="field">
      <label for={name}>{label}</label>
      <select id={name} name={name}>
        {options.map(([option, text]) => (
          <option key={option} value={option} selected={option === value}>
            {text}
          </option>
        ))}
      </select>
    </div>
  );
}
