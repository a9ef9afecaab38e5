import type { Author } from "../../github/authors.ts";
import { parseCommand } from "../commands/parse.ts";

const MAX_CHARACTERS_READ = 4000;
/** Quoted mail and lines, hidden text, code and addresses: shown, not said. */
const NOT_SAID =
  /^On .{0,200}wrote:$[\s\S]*|^[ \t]*>.*|<!--[\s\S]*?(?:-->|(?![\s\S]))|^ {0,3}(```|~~~)[\s\S]*?(?:^ {0,3}\1|(?![\s\S]))|`[^`\n]*`|https?:\/\/\S*[^\s?]/gm;
const MENTION = /(?<![\w/.])@([a-z\d][\w/-]*)/gi;
const ASKING =
  /\?(?![.\w])|[？؟¿]|^\W*(?:why|how (?:do|does|did|is|can|could|would|should|so|come)|what (?:do|does|is|are|would|should|about|if)|(?:can|could|would) you|(?:please )?(?:explain|elaborate|clarify))\b/im;

/** Whether a reply asks something, and names nobody else as the one to answer. */
export function asksTribunal(body: string, self: Author): boolean {
  const said = body.replaceAll("\r\n", "\n").replace(NOT_SAID, " ").slice(0, MAX_CHARACTERS_READ);
  // Under a person's token, a mention of our login is for that person.
  const ourNames = ["tribunal", ...(self.isBot ? [self.login.toLowerCase().replace("[bot]", "")] : [])];
  const named = [...said.matchAll(MENTION)].map(([, name = ""]) => name.toLowerCase());
  const forUs = named.length === 0 || named.some((name) => ourNames.includes(name));
  return forUs && parseCommand(body) === null && ASKING.test(said.replace(MENTION, "").replace("[bot]", ""));
}
