const MAX_HEADER_CHARACTERS = 300;

const FUNCTION_HEADERS = [
  /^(?:[\w()]+\s+)*(?:function\*?|def|fn|fun|sub)\s+(?:self\.)?([\w$]+)/,
  /^func\s+(?:\([^)]*\)\s*)?(\w+)/,
  /^(?:\w+\s+)*([\w$.]+)(?::[^=]+)?\s*[:=]\s*(?:async\s*)?(?:function\b|(?:\([^)]*\)[^=]*|[\w$]+\s*)=>|\(\{?$)/,
  /^(?:[\w<>[\],.?*&:]+\s+)*\*?([\w$]+)(?:<[^>]*>)?\((?:[^;"'`]*\)[^;=()]*\{|[^;()]*,?)$/,
];
const NAMED_VALUES = [
  /^(?:[\w()]+\s+)*(?:class|interface|struct|enum|trait|type|module)\s+([A-Z]\w*)/,
  /^(?:export|pub)\s+(?:const|let|var|static)\s+([\w$]+)/,
];
const NOT_A_HEADER =
  /^(?:(?:if|else|elif|for|foreach|while|switch|catch|with|return|await|throw|new|yield|assert|import|case|go|defer)\b|\/\/|#|\*)/;

/**
 * The name that a line defines as a function. Layout is enough to tell in most languages, costs no parse, and
 * a wrong guess only changes how much context is shown.
 */
export function functionName(line: string): string | null {
  const text = line.trim();
  // A bare `name(` opens a call as often as a method.
  return /^[\w$]+\([^)]*$/.test(text) ? null : firstName(FUNCTION_HEADERS, text);
}

/** The function, type or exported value that a line defines. */
export function definedName(line: string): string | null {
  return firstName(NAMED_VALUES, line.trim()) ?? functionName(line);
}

/** A short single word, such as `get` or `render`, has too many namesakes for a text search. */
export function isDistinctive(name: string): boolean {
  return name !== "constructor" && name !== "initialize" && (name.length >= 7 || isCompound(name));
}

/** Written like `maxItems` or `max_items`, as no word of prose is. */
export function isCompound(name: string): boolean {
  return /[a-z](_[a-z]|[A-Z])/.test(name);
}

function firstName(patterns: RegExp[], text: string): string | null {
  if (text.length > MAX_HEADER_CHARACTERS || NOT_A_HEADER.test(text)) return null;
  for (const pattern of patterns) {
    const name = pattern.exec(text)?.[1];
    if (name) return name.split(".").at(-1) ?? name;
  }
  return null;
}
