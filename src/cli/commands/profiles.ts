import type { Command } from "commander";
import type { Persona } from "../../personas/persona.ts";
import { loadProfile, PROFILE_NAMES } from "../../personas/profiles.ts";

export function register(program: Command): void {
  program
    .command("profiles")
    .description("List profiles and their personas")
    .addHelpText("after", "\nExamples:\n  tribunal profiles\n  tribunal review --profile enterprise")
    .action(() => console.log(PROFILE_NAMES.map(describeProfile).join("\n\n")));
}

function describeProfile(name: string): string {
  const { description, personas } = loadProfile(name);
  const row = (persona: string, role: string, text: string): string =>
    `  ${persona.padEnd(19)}${role.padEnd(22)}${text}`;
  return [
    `${name}: ${description}`,
    ...personas.map((persona) => row(persona.name, roleOf(persona), persona.description)),
    row("lead", "", "Settles conflicts, drops duplicates and writes the summary"),
  ].join("\n");
}

function roleOf({ blocking, alert }: Persona): string {
  return `${blocking ? "blocking" : "non-blocking"}${alert ? ", alerts" : ""}`;
}
