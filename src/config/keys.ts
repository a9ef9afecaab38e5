export function isMapping(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** What the spellings of one key or choice have in common. */
export function keyIdentity(key: string): string {
  return key.toLowerCase().replace(/[\s_-]/g, "");
}
