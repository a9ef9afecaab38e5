import type { ServerResponse } from "node:http";
import type { ProtocolName, ScriptedAnswer } from "./script.ts";

export function writeEvents(response: ServerResponse, events: any[]): void {
  const frames = events.map(
    (event) => `${event.type ? `event: ${event.type}\n` : ""}data: ${JSON.stringify(event)}\n\n`,
  );
  response.write(frames.join(""));
}

/** Sends what follows the first event, whole or broken off as the script says. */
export function finishStream(
  response: ServerResponse,
  protocol: ProtocolName,
  events: object[],
  drop: ScriptedAnswer["drop"],
  overloaded: object,
): void {
  writeEvents(response, drop ? events.slice(0, Math.floor((events.length - 1) / 2)) : events);
  if (drop === "error")
    writeEvents(response, [protocol === "chat" ? overloaded : { type: "error", ...overloaded }]);
  if (drop === true) response.write(": dropped\n", () => response.destroy());
  else response.end(protocol === "chat" && !drop ? "data: [DONE]\n\n" : "");
}
