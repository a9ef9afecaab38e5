import { messageOf, UsageError } from "../../errors.ts";
import { parseCommand } from "../../jobs/commands/parse.ts";
import type { EventOf } from "../../jobs/events/context.ts";
import { EVENT_JOB } from "../../jobs/events/event.ts";
import { readDelivery } from "../../jobs/events/read-delivery.ts";
import { decodeText } from "../../text/decode.ts";
import { readUserFile } from "../../text/read-file.ts";

/** GitHub's limit on a payload. */
const MAX_EVENT_BYTES = 25 * 2 ** 20;

export type ActionEvent = EventOf<"pull_request" | "comment" | "reply">;

/** Reads the event as the service reads a webhook. Null where it gives the Action nothing to do. */
export async function readEvent(name: string, path: string): Promise<ActionEvent | null> {
  const body = parseJson(decodeText(await readUserFile(path, MAX_EVENT_BYTES)), path);
  const reading = readDelivery({ id: "action", name: name.replace(/_target$/, ""), body }, []);
  if ("malformed" in reading) throw new UsageError(`Cannot read the event in ${path}. ${reading.malformed}`);
  if ("ignored" in reading) return null;
  const event = EVENT_JOB.payload.parse(reading.job.payload);
  if (event.type === "pull_request") return event.action === "closed" ? null : event;
  if (event.type === "comment") return parseCommand(event.comment.body)?.name === "review" ? event : null;
  return event.type === "reply" ? event : null;
}

function parseJson(text: string, path: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new UsageError(`Cannot read the event in ${path}: ${messageOf(error)}. Check GITHUB_EVENT_PATH.`);
  }
}
