export interface SlashCommand {
  name: string;
  /** The rest of its line. */
  argument: string;
}

// Without `s`, a stray line separator after many spaces makes the match backtrack for seconds.
const COMMAND = /^ {0,3}\/(?:(review)|tribunal(?:[ \t]+(\S+))?)(?:[ \t]+(.*))?[.!]?$/is;
const FENCE = /^ {0,3}(`{3,}|~{3,})/;

/** The first command that starts a line of a comment. Quoted lines, code and hidden text give none. */
export function parseCommand(body: string): SlashCommand | null {
  let fence: string | null = null;
  for (const line of body.replace(/<!--[\s\S]*?(-->|$)/g, "").split(/\r?\n/)) {
    const mark = FENCE.exec(line)?.[1];
    if (fence !== null) fence = mark?.startsWith(fence) ? null : fence;
    else if (mark) fence = mark;
    else {
      const [whole, review, name = "help", argument = ""] = COMMAND.exec(line.trimEnd()) ?? [];
      if (whole) return { name: (review ?? name).toLowerCase().replace(/[.!,]$/, ""), argument };
    }
  }
  return null;
}
