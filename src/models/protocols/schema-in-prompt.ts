import { instruction } from "../instructions.ts";
import type { Transcript } from "./protocol.ts";

/** The system prompt, which must spell out the schema where the server does not enforce it. */
export function systemPrompt({ system, format }: Transcript, schemaIsEnforced: boolean): string {
  return schemaIsEnforced
    ? system
    : `${system}\n\n${instruction("schema")}\n${JSON.stringify(format.schema)}`;
}
