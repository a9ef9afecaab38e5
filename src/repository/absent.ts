/** For `catch`: a path that leads nowhere gives null, and any other error goes on. */
export function nullIfAbsent(error: unknown): null {
  if (["ENOENT", "ENOTDIR", "ELOOP"].includes((error as NodeJS.ErrnoException).code ?? "")) return null;
  throw error;
}
