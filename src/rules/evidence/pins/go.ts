import { type Pin, pin } from "./pin.ts";

/** Versions lose their `v`, as in OSV's records. A module that is replaced gives way to its replacement. */
export function goModPins(lines: string[]): Pin[] {
  const required: Pin[] = [];
  const replacements: Pin[] = [];
  const replaced = new Set<string>();
  // Lines from the middle of a block are most likely requirements.
  let block = "require";
  lines.forEach((line, index) => {
    const words = (line.split("//", 1)[0] ?? "").trim().split(/\s+/);
    if (words[1] === "(") block = words[0] ?? "";
    const directive = /^(require|replace|exclude|retract)$/.test(words[0] ?? "") ? words.shift() : block;
    const version = /^v(\d+\.\d+\.\d+\S*)$/.exec(words.at(-1) ?? "")?.[1];
    const pins = pin(words.at(-2)?.replaceAll('"', ""), version, index);
    if (words.includes("=>")) {
      replaced.add(words[1] === "=>" ? `${words[0]}` : `${words[0]} ${words[1]}`);
      replacements.push(...pins);
    } else if (directive === "require") required.push(...pins);
  });
  const kept = required.filter(
    ({ name, version }) => !replaced.has(name) && !replaced.has(`${name} v${version}`),
  );
  return [...kept, ...replacements];
}
