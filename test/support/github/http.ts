import type { IncomingHttpHeaders } from "node:http";
import type { Actor, RepositoryState, World } from "./state.ts";

export interface Reply {
  status: number;
  /** Sent as JSON, unless it is text or bytes already. */
  body?: unknown;
  headers?: Record<string, string>;
}

export interface Call {
  world: World;
  method: string;
  url: URL;
  /** Without `/api/v3`. */
  path: string;
  headers: IncomingHttpHeaders;
  raw: Buffer;
  body: any;
  params: Record<string, string>;
}

export interface RepositoryCall extends Call {
  actor: Actor;
  repository: RepositoryState;
}

/** Handlers by `METHOD /path/{parameter}`. */
export type Routes = Record<string, (call: Call) => Reply | Promise<Reply>>;

const MAX_BODY_CHARACTERS = 65_536;

export class Refusal extends Error {
  readonly reply: Reply;

  constructor(status: number, message: string, errors?: unknown[]) {
    super(message);
    const documentation_url = "https://docs.github.com/rest";
    this.reply = { status, body: { message, errors, documentation_url, status: String(status) } };
  }
}

export const ok = (body: unknown): Reply => ({ status: 200, body });
export const created = (body: unknown): Reply => ({ status: 201, body });

export function found<Value>(value: Value | null | undefined): Value {
  if (value === undefined || value === null) throw new Refusal(404, "Not Found");
  return value;
}

export function invalid(field: string, message: string) {
  return new Refusal(422, "Validation Failed", [{ code: "custom", field, message }]);
}

export function bodyText(text: unknown, { required = true } = {}): string {
  if (required && (typeof text !== "string" || !text.trim())) throw invalid("body", "Body cannot be blank");
  if ([...String(text ?? "")].length > MAX_BODY_CHARACTERS)
    throw invalid("body", `Body is too long (maximum is ${MAX_BODY_CHARACTERS} characters)`);
  return String(text ?? "");
}

export function pageSize({ url }: Call) {
  return Math.min(Number(url.searchParams.get("per_page")) || 30, 100);
}

export function linkTo({ url }: Call, rel: string, parameter: string, value: unknown) {
  const target = new URL(url);
  target.searchParams.set(parameter, String(value));
  return `<${target}>; rel="${rel}"`;
}

export function paged<Item>(call: Call, items: Item[], toJson: (item: Item) => unknown): Reply {
  const size = pageSize(call);
  const page = Number(call.url.searchParams.get("page")) || 1;
  const last = Math.ceil(items.length / size);
  const links = [
    ...(page > 1 ? [linkTo(call, "prev", "page", page - 1)] : []),
    ...(page < last ? [linkTo(call, "next", "page", page + 1), linkTo(call, "last", "page", last)] : []),
  ];
  const body = items.slice((page - 1) * size, page * size).map(toJson);
  return { status: 200, body, headers: links.length > 0 ? { link: links.join(", ") } : {} };
}
