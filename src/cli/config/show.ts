import { existsSync } from "node:fs";
import { isAbsolute, relative, resolve, sep } from "node:path";
import { type EffectiveValue, type Explanation, explainConfig } from "../../config/explain.ts";
import { UsageError } from "../../errors.ts";
import { shorten } from "../../text/phrases.ts";
import { describeProblem } from "../../text/problem.ts";
import { terminalText } from "../../text/terminal.ts";
import { commandEnvironment } from "../environment.ts";
import { loadWorkingConfig, type WorkingConfigOptions } from "../local-config.ts";
import { problemLine, section } from "./lines.ts";

const VALUE_WIDTH = 44;
const MAX_VALUE_LENGTH = 160;

export async function showConfig(
  argument: string | undefined,
  options: WorkingConfigOptions & { json?: boolean },
): Promise<void> {
  const { repository, config } = await loadWorkingConfig(await commandEnvironment(), options);
  const path = argument === undefined ? "" : pathWithin(repository.root, argument);
  const files = await repository.workingTree.listFiles();
  const isFolder =
    path === "" || /[\\/]$/.test(argument ?? "") || files.some((file) => file.startsWith(`${path}/`));
  if (argument && !existsSync(argument))
    console.error(`tribunal: ${terminalText(argument)} does not exist. These values would apply to it.`);
  const explanation = explainConfig(config, path, isFolder);
  console.log(options.json ? JSON.stringify(explanation, null, 2) : terminalText(asText(explanation)));
}

function pathWithin(root: string, argument: string): string {
  const path = relative(root, resolve(argument)).replaceAll(sep, "/");
  if (path.split("/")[0] !== ".." && !isAbsolute(path)) return path;
  throw new UsageError(`${argument} is outside the repository. Name a file or folder inside it.`);
}

function asText({ path, values, problems, notCarriedOver }: Explanation): string {
  const keyWidth = Math.max(...values.map(({ key }) => key.length));
  const row = ({ key, value, from }: EffectiveValue): string =>
    `${key.padEnd(keyWidth)}  ${shorten(JSON.stringify(value), MAX_VALUE_LENGTH).padEnd(VALUE_WIDTH)}  ${from}`;
  const isDefault = ({ from }: EffectiveValue): boolean => from === "default" || from.startsWith("built-in/");
  return [
    `Configuration for ${path || "the repository's root"}`,
    ...section("Configured", values.filter((value) => !isDefault(value)).map(row)),
    ...section("Defaults", values.filter(isDefault).map(row)),
    ...section("Not carried over", notCarriedOver.map(describeProblem)),
    ...section("Problems", problems.map(problemLine)),
  ].join("\n");
}
