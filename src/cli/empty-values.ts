import type { Command } from "commander";
import { UsageError } from "../errors.ts";

/** An unset variable in a script gives an empty value. Taken as absent, it would review or remove something else. */
export function refuseEmptyValues(command: Command): void {
  const given: (readonly [string, unknown])[] = [
    ...command.registeredArguments.map(
      (argument, index) => [argument.name(), command.processedArgs[index]] as const,
    ),
    ...command.options.map(
      (option) => [`--${option.name()}`, command.getOptionValue(option.attributeName())] as const,
    ),
  ];
  for (const [name, value] of given) {
    if ([value].flat().some((text) => typeof text === "string" && text.trim() === ""))
      throw new UsageError(`${name} is empty. Give it a value, and check any variable that stands for it.`);
  }
}
