import { type SelectQueryBuilder, sql } from "kysely";

export interface PageQuery {
  /** The `nextCursor` of the page before. */
  cursor?: number | undefined;
  limit: number;
}

export interface Page<Item> {
  items: Item[];
  /** Null on the last page. */
  nextCursor: number | null;
}

/** A filter for each named field. One that is undefined lets every row through. */
export type Filters<Fields> = { [Name in keyof Fields]?: Fields[Name] | undefined };

/** Newest first. The cursor is a row's id, so rows that arrive between two pages shift nothing. */
export async function readPage<Tables, Name extends keyof Tables, Row extends { id: number }>(
  rows: SelectQueryBuilder<Tables, Name, Row>,
  { cursor, limit }: PageQuery,
  equalTo: Filters<NoInfer<Row>>,
): Promise<Page<Row>> {
  let query = cursor === undefined ? rows : rows.where(sql.ref("id"), "<", cursor);
  for (const [column, value] of Object.entries(equalTo)) {
    if (value !== undefined) query = query.where(sql.ref(column), "=", value);
  }
  const found = await query
    .orderBy(sql.ref("id"), "desc")
    .limit(limit + 1)
    .execute();
  return toPage(found, limit);
}

/** `found` holds more than `limit` items if there is a further page. */
export function toPage<Item extends { id: number }>(found: Item[], limit: number): Page<Item> {
  const items = found.slice(0, limit);
  return { items, nextCursor: found.length > limit ? (items.at(-1)?.id ?? null) : null };
}
