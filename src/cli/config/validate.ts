import { counted } from "../../text/phrases.ts";
import { terminalText } from "../../text/terminal.ts";
import { commandEnvironment } from "../environment.ts";
import { EXIT } from "../exit-codes.ts";
import { loadWorkingConfig, type WorkingConfigOptions } from "../local-config.ts";
import { problemLine } from "./lines.ts";

export async function validateConfig(options: WorkingConfigOptions): Promise<void> {
  const { config } = await loadWorkingConfig(await commandEnvironment(), options);
  const { problems, layers, notCarriedOver } = config;
  const errors = problems.filter(({ level }) => level === "error").length;
  const unread = layers.some(({ origin }) => origin === "repository") ? ["operator", "peer"] : ["operator"];
  const files = layers.filter(({ origin }) => !unread.includes(origin)).length;
  const tally = `${counted(errors, "error")}, ${counted(problems.length - errors, "warning")}`;
  const lines = [
    ...problems.map(problemLine),
    files === 0
      ? "There is no configuration, so the defaults apply. `tribunal init` writes one."
      : `Checked ${counted(files, "file")}: ${tally}.`,
    ...(notCarriedOver.length > 0
      ? ["`tribunal config show` lists what did not carry over from another reviewer's files."]
      : []),
  ];
  console.log(terminalText(lines.join("\n")));
  if (errors > 0) process.exitCode = EXIT.usage;
}
