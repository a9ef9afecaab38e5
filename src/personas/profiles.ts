import { existsSync } from "node:fs";
import { UsageError } from "../errors.ts";
import { describeProblem } from "../text/problem.ts";
import { readPrompt } from "../text/prompt-file.ts";
import { parsePersona } from "./parse-persona.ts";
import type { Persona } from "./persona.ts";

export interface Profile {
  name: string;
  description: string;
  personas: Persona[];
}

const GENERAL = ["logic", "security", "architecture", "testing", "performance", "dx"];

const PROFILES = [
  { name: "default", description: "General-purpose review", personas: GENERAL },
  {
    name: "enterprise",
    description:
      "For regulated, multi-tenant systems: adds data and GxP review, tenant isolation and package boundaries",
    personas: [...GENERAL, "data-architecture", "gxp-compliance"],
  },
];

export const PROFILE_NAMES: string[] = PROFILES.map(({ name }) => name);

export const LEAD_PROMPT: string = readPrompt("lead.md", import.meta.url);

// Every review loads them, and the shipped files never change.
const loaded = new Map<string, Persona[]>();

export function loadProfile(name: string): Profile {
  const profile = PROFILES.find((candidate) => candidate.name === name.trim().toLowerCase());
  if (!profile) throw new UsageError(`There is no profile "${name}". Choose ${PROFILE_NAMES.join(" or ")}.`);
  const personas = loaded.get(profile.name) ?? profile.personas.map((one) => loadPersona(one, profile.name));
  loaded.set(profile.name, personas);
  return { ...profile, personas };
}

// A file of the same name in the profile's own folder adds to the specialist's prompt.
function loadPersona(name: string, profile: string): Persona {
  const addition = `${profile}/${name}.md`;
  const files = [
    `specialists/${name}.md`,
    ...(existsSync(new URL(addition, import.meta.url)) ? [addition] : []),
  ];
  const text = files.map((file) => readPrompt(file, import.meta.url)).join("\n\n");
  const { persona, problems } = parsePersona(`${name}.md`, text);
  if (!persona) throw new Error(problems.map(describeProblem).join("\n"));
  return persona;
}
