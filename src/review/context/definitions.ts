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

function firstName(patterns: RegExp[], text: string): string | null {
  if (text.length > MAX_HEADER_CHARACTERS || NOT_A_HEADER.test(text)) return null;
  for (const pattern of patterns) {
    const name = pattern.exec(text)?.[1];
    if (name) return name.split(".").at(-1) ?? name;
  }
  return null;
}
