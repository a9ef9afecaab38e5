import {
  conventionName,
  MAX_CONVENTIONS,
  objectionTo,
  parseConvention,
  parseConventionName,
} from "../../decisions/convention.ts";
import { maskSecrets } from "../../rules/evidence/secrets.ts";
import { isMemoryKnownOff } from "../../store/config-notes.ts";
import { addConvention, listConventions, removeConvention } from "../../store/conventions.ts";
import { oncePerComment } from "../../store/memory-commands.ts";
import type { Database } from "../../store/schema.ts";
import { sanitizeLine } from "../../text/markdown.ts";
import { codeSpan } from "../../text/markdown-code.ts";
import { answer, type Invocation, type PullCommand } from "./command.ts";

export const MEMORY_COMMANDS: Record<string, PullCommand> = {
  remember: {
    usage: "/tribunal remember [in PATH:] TEXT",
    description: "Keep a convention for later reviews of the repository, or of a path",
    openToAuthor: false,
    run: once(remember),
  },
  forget: {
    usage: "/tribunal forget ID",
    description: "Drop a remembered convention",
    openToAuthor: false,
    run: once(forget),
  },
};

/** `change` works on an open transaction, and gives the answer. */
function once(change: (invocation: Invocation, trx: Database) => Promise<string>): PullCommand["run"] {
  return async (invocation) => {
    const { db, key, event } = invocation;
    const masked = { ...invocation, argument: await maskSecrets(invocation.argument) };
    const comment = { repository: key.repository, commentId: event.comment.id };
    await answer(invocation, await oncePerComment(db, comment, (trx) => change(masked, trx)));
  };
}

async function remember(
  { key: { repository }, event, argument }: Invocation,
  trx: Database,
): Promise<string> {
  const refusal = (cause: string): string => `Nothing was remembered. ${cause}`;
  if (await isMemoryKnownOff(trx, repository))
    return refusal(
      "`subsystems.memory` was off at the last review. Turn it on, run `/review`, and try again.",
    );
  const { path, text } = parseConvention(argument);
  const objection = objectionTo({ path, text });
  if (objection) return refusal(objection);

  const known = await listConventions(trx, repository);
  const same = known.find((other) => other.path === path && other.text === text);
  if (same) return `That is already remembered as \`${conventionName(same.id)}\`.`;
  if (known.length >= MAX_CONVENTIONS)
    return refusal(
      `A repository keeps ${MAX_CONVENTIONS} conventions. Drop one with \`/tribunal forget ID\`.`,
    );

  const origin = { createdBy: event.sender.login, url: event.comment.url };
  const name = conventionName((await addConvention(trx, { repository, path, text, ...origin })).id);
  return [
    `Remembered as \`${name}\`, for ${path === null ? "the whole repository" : codeSpan(path)}:`,
    `> ${sanitizeLine(text)}`,
    `\`/tribunal forget ${name}\` drops it.`,
  ].join("\n\n");
}

async function forget({ key: { repository }, event, argument }: Invocation, trx: Database): Promise<string> {
  const id = parseConventionName(argument);
  const removed = id !== null && (await removeConvention(trx, { repository, actor: event.sender.login }, id));
  if (removed) return `Forgot \`${conventionName(removed.id)}\`:\n\n> ${sanitizeLine(removed.text)}`;
  const cause =
    id === null ? "A convention's id looks like `c12`." : `There is no \`${conventionName(id)}\` here.`;
  return `Nothing was forgotten. ${cause} \`tribunal decisions ${repository}\` and the dashboard list them.`;
}
