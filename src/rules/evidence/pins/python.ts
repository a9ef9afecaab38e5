import { type Pin, pin } from "./pin.ts";
import { tableEntries } from "./toml.ts";

const REQUIREMENT = /^([a-z\d][\w.-]*) ?(?:\[[^\]]*\] ?)?\(?===? ?(\d[\w.!+-]*)(?=$|[ ;#\\),])/i;

export function requirementsPins(lines: string[]): Pin[] {
  return lines.flatMap(requirementPin);
}

export function pyprojectPins(lines: string[]): Pin[] {
  const listed = lines.flatMap((line, index) =>
    [...line.replace(/(^|\s)#.*/, "").matchAll(/"([^"]*)"|'([^']*)'/g)].flatMap(([, double, single]) =>
      requirementPin(double ?? single ?? "", index),
    ),
  );
  // To Poetry, a bare version is an exact one.
  const poetry = tableEntries(lines).flatMap(({ table, name, specifier, index }) =>
    /^tool\.poetry\..*dependencies$/.test(table ?? "") && name !== "python"
      ? pin(name, /^(?:== ?)?(\d[\w.!+-]*)$/.exec(specifier)?.[1], index)
      : [],
  );
  return [...listed, ...poetry];
}

function requirementPin(requirement: string, index: number): Pin[] {
  const [, name, version] = REQUIREMENT.exec(requirement.trim().replace(/\s+/g, " ")) ?? [];
  return pin(name, version, index);
}
