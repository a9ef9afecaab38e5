// The pull requests of the fault run, and a scripted model that flags what their lines say about themselves.
import { claim, filesIn, scripted } from "../../test/support/script.ts";

/** A blocker gets a comment, an observation an issue, and a nit a line in the summary. */
const KINDS = {
  blocker: { persona: "logic", severity: "high", category: "logic" },
  observation: { persona: "security", severity: "medium", category: "security" },
  nit: { persona: "dx", severity: "low", category: "dx" },
};
export type Kind = keyof typeof KINDS;

const pathOf = (kind: Kind, name: string) => `src/${name}/${kind}.js`;
export const titleOf = (path: string) => `Flagged ${path.replace(/\W/g, "")}`;

export function flagged(kind: Kind, name: string): Record<string, string> {
  return { [pathOf(kind, name)]: `export const ${name} = ${kind}("${name}");\n` };
}

export function mended(kind: Kind, name: string): Record<string, string> {
  return { [pathOf(kind, name)]: "export default function sound() {}\n" };
}

export const flagMarkedLines = scripted(
  Object.fromEntries(
    Object.entries(KINDS).map(([kind, { persona, ...weight }]) => [
      persona,
      ({ prompt }) => {
        const findings = filesIn(prompt).flatMap(({ path, lines }) =>
          lines
            .filter(({ marker, text }) => marker === "+" && text.includes(`= ${kind}(`))
            .map(({ number, text }) => {
              const title = titleOf(path);
              return claim({ ...weight, path, line: number, quote: text, title, message: `${title}.` });
            }),
        );
        return { json: { findings } };
      },
    ]),
  ),
);
