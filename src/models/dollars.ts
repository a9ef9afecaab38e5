const UNITS_PER_DOLLAR = 1e9;

/** Adds whole billionths of a dollar, so that a sum is the same in any order and has no stray last digits. */
export function sumDollars(amounts: number[]): number {
  return amounts.reduce((sum, amount) => sum + Math.round(amount * UNITS_PER_DOLLAR), 0) / UNITS_PER_DOLLAR;
}
