import { createLogging } from "../../src/logging.ts";

/** The service's logging, with its lines kept in `lines`. */
export function memoryLogging(environment: Record<string, string> = {}) {
  const lines: any[] = [];
  return { ...createLogging(environment, { write: (line) => lines.push(JSON.parse(line)) }), lines };
}
