import type { FastifyRequest } from "fastify";
import type { ComponentChildren, VNode } from "preact";
import { Empty, Select } from "../pages/components.tsx";

export const PAGE_SIZE = 25;

export function Filters({ children }: { children: ComponentChildren }): VNode {
  return (
    <form class="filters" method="get" aria-label="Filters">
      {children}
      <button type="submit">Show</button>
    </form>
  );
}

/** The chosen repository is always offered, so that the form never hides a filter that is in force. */
export function repositoryOptions(known: string[], chosen: string | undefined): [string, string][] {
  return [...new Set(chosen ? [...known, chosen] : known)].map((name) => [name, name]);
}

export function RepositoryFilter({ known, chosen }: { known: string[]; chosen: string | undefined }): VNode {
  const options = repositoryOptions(known, chosen);
  return <Select label="Repository" name="repository" value={chosen} options={[["", "All"], ...options]} />;
}

export function NoMatch({ path }: { path: string }): VNode {
  return (
    <Empty title="Nothing matches">
      Change the filters, or <a href={path}>show everything</a>.
    </Empty>
  );
}

export function isFiltered(query: object): boolean {
  return Object.values(query).some(Boolean);
}

interface SwitchProps {
  label: string;
  current: string;
  /** Each view's name and address. */
  views: (readonly [string, string])[];
}

export function Switch({ label, current, views }: SwitchProps): VNode {
  return (
    <nav class="switch" aria-label={label}>
      {views.map(([name, href]) => (
        <a key={name} href={href} aria-current={name === current ? "true" : undefined}>
          {name}
        </a>
      ))}
    </nav>
  );
}

interface PagerProps {
  request: FastifyRequest;
  next: number | null;
  /** The query parameter that holds this list's cursor. */
  parameter?: string;
}

export function Pager({ request, next, parameter = "cursor" }: PagerProps): VNode | null {
  const { pathname, searchParams } = new URL(request.url, "http://localhost");
  const others = [...searchParams].filter(([name]) => name !== parameter);
  const link = (...more: [string, string][]): string =>
    `${pathname}?${new URLSearchParams([...others, ...more])}`;
  if (next === null && !searchParams.has(parameter)) return null;
  return (
    <div class="row">
      {searchParams.has(parameter) && (
        <a class="button" href={link()}>
          Newest
        </a>
      )}
      {next !== null && (
        <a class="button" rel="next" href={link([parameter, String(next)])}>
          Older
        </a>
      )}
    </div>
  );
}
