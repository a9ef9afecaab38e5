import { type Command, Option } from "commander";
import { UsageError } from "../../errors.ts";
import { FORMATS, type Format, formatResult } from "../../report/format.ts";
import type { Result } from "../../review/result.ts";
import { announceDotenvKeys, commandEnvironment } from "../environment.ts";
import { EXIT_FOR_VERDICT } from "../exit-codes.ts";
import { readOverride } from "../local-config.ts";
import { type ReviewInputs, reviewLocally } from "../review/local.ts";
import { showProgress } from "../review/progress.ts";
import { readScannerFiles } from "../review/scanner-files.ts";

interface Flags {
  base?: string;
  diff?: string;
  model?: string;
  leadModel?: string;
  profile?: string;
  config?: string;
  sarif?: string[];
  json?: boolean;
  format?: Format;
  post?: boolean;
}

export function register(program: Command): void {
  program
    .command("review")
    .description("Review a pull request, the local branch and working tree, or a diff")
    .argument("[PR_URL]", "a pull request on GitHub; without it, the local changes")
    .option("--base <ref>", "what the local branch is compared with (default: the default branch)")
    .option("--diff <file>", "review a unified diff; - is standard input")
    .option("-m, --model <model>", "model of the specialists (default: TRIBUNAL_MODEL)")
    .option("--lead-model <model>", "model of the lead (default: TRIBUNAL_LEAD_MODEL)")
    .option("-p, --profile <name>", "set of personas; see `tribunal profiles`")
    .option("--config <file>", "try this file in place of .tribunal/config.yml")
    .option(
      "--sarif <file>",
      "a scanner's results, as SARIF or ESLint JSON; repeatable",
      (file, files: string[] = []) => [...files, file],
    )
    .option("--json", "the same as --format json")
    .addOption(new Option("--format <format>", "how to print the result (default: text)").choices(FORMATS))
    .option("--post", "post the review on the pull request")
    .addHelpText(
      "after",
      `
Examples:
  tribunal review
  tribunal review --base origin/release --profile enterprise
  git diff --staged | tribunal review --diff - --json
  tribunal review https://github.com/acme/shop/pull/12 --post

Exit codes: 0 approve or skipped, 1 request changes or block, 2 wrong call or config, 3 incomplete.`,
    )
    .action(run);
}

async function run(url: string | undefined, flags: Flags): Promise<void> {
  refuseConflicts(url, flags);
  const environment = await commandEnvironment({
    TRIBUNAL_MODEL: flags.model,
    TRIBUNAL_LEAD_MODEL: flags.leadModel,
  });
  announceDotenvKeys(environment);
  const progress = showProgress(process.stderr);
  const inputs: ReviewInputs = {
    environment,
    profile: flags.profile,
    override: flags.config ? await readOverride(flags.config) : null,
    scannerReports: await readScannerFiles(flags.sarif ?? []),
    onProgress: progress.report,
  };
  let result: Result;
  try {
    result = url
      ? await (await import("../review/remote.ts")).reviewRemotely(url, flags.post ?? false, inputs)
      : await reviewLocally(flags, inputs);
  } finally {
    progress.stop();
  }
  const color = process.stdout.isTTY && process.stdout.hasColors();
  process.stdout.write(formatResult(result, flags.json ? "json" : (flags.format ?? "text"), { color }));
  process.exitCode = EXIT_FOR_VERDICT[result.verdict];
}

function refuseConflicts(url: string | undefined, { base, diff, post, json, format }: Flags): void {
  if (url && (base ?? diff) !== undefined) {
    throw new UsageError(
      "--base and --diff are for local reviews. Leave them out, or the pull request's URL.",
    );
  }
  if (url && !url.includes("/pull") && !url.includes("://")) {
    throw new UsageError(
      "That is not a pull request's URL. Give the whole URL, or --base REF for a branch, or --diff FILE for a patch.",
    );
  }
  if (post && !url) throw new UsageError("--post needs a pull request to post on. Give its URL.");
  if (json && (format ?? "json") !== "json")
    throw new UsageError(`--json and --format ${format} disagree. Give one.`);
}
