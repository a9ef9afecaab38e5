export const HOUR_MS = 3_600_000;
export const DAY_MS = 24 * HOUR_MS;

/** "2026-03-14". A timestamp gives its day in UTC, and ISO text the day that it names. */
export function isoDay(time: number | string): string {
  return (typeof time === "string" ? time : new Date(time).toISOString()).slice(0, 10);
}

export function duration(ms: number): string {
  if (ms < 1000) return `${Math.round(ms)} ms`;
  if (ms < 120_000) return `${Number((ms / 1000).toFixed(1))} s`;
  if (ms < 2 * HOUR_MS) return `${Number((ms / 60_000).toFixed(1))} min`;
  return ms < 2 * DAY_MS ? `${Math.round(ms / HOUR_MS)} h` : `${Math.round(ms / DAY_MS)} days`;
}
