/** Keeps a statement well under both engines' limits on parameters. */
export const ITEMS_PER_STATEMENT = 500;

export function* chunks<Item>(items: readonly Item[]): Generator<Item[]> {
  for (let start = 0; start < items.length; start += ITEMS_PER_STATEMENT) {
    yield items.slice(start, start + ITEMS_PER_STATEMENT);
  }
}
