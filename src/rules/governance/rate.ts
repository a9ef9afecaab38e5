/** For 95% confidence. */
const Z = 1.959964;

/** `count` of `of`, with its Wilson score interval. The shares run from 0 to 1. */
export interface Rate {
  count: number;
  of: number;
  share: number;
  low: number;
  high: number;
}

/** Null for an empty sample. Unlike the normal approximation, it holds for small samples and at 0 and 1. */
export function rateOf(count: number, of: number): Rate | null {
  if (of === 0) return null;
  const centre = (count + Z ** 2 / 2) / (of + Z ** 2);
  const margin = (Z * Math.sqrt((count * (of - count)) / of + Z ** 2 / 4)) / (of + Z ** 2);
  const low = count === 0 ? 0 : centre - margin;
  return { count, of, share: count / of, low, high: count === of ? 1 : centre + margin };
}

export function percent(share: number): string {
  return `${Number((share * 100).toFixed(1))}%`;
}

/** "30% (3 of 10; 10.8% to 60.3%)". */
export function describeRate({ count, of, share, low, high }: Rate): string {
  return `${percent(share)} (${count} of ${of}; ${percent(low)} to ${percent(high)})`;
}
