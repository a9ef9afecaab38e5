import { posix } from "node:path";
import { type ConfigFile, contextFileEntries } from "../../config/config-file.ts";
import type { Layer } from "../../config/layer.ts";
import { merge } from "../../config/settings.ts";
import { CATEGORIES } from "../../findings/finding.ts";
import { counted } from "../../text/phrases.ts";
import { renderConfig, renderRule } from "./render.ts";
import type { Concern, Survey } from "./survey.ts";

const MAX_NAMED_WORKSPACES = 12;

const GUIDANCE: Record<Concern, string> = {
  authentication:
    "This folder decides who a user is and what they may do. Check that every path verifies identity and permission, that a failure denies access, and that tokens and passwords stay out of logs and URLs.",
  payment:
    "This folder moves money. Check rounding and currency, that a retry cannot charge or refund twice, that amounts never come from the client, and that card data stays out of logs.",
};

/** The files to write, by path. Where another reviewer's config and the survey both set a value, the config wins. */
export function planFiles(survey: Survey, peers: Layer[]): Map<string, string> {
  const folders = new Map<string, ConfigFile>([["", rootValues(survey)]]);
  const add = (folder: string, values: ConfigFile): void => {
    if (Object.keys(values).length > 0) folders.set(folder, combine(folders.get(folder) ?? {}, values));
  };
  for (const { folder, concern } of survey.sensitiveFolders) {
    add(folder, { strictness: "assertive", guidance: GUIDANCE[concern] });
  }
  for (const { folder, values } of peers) add(folder, values);

  const configs = [...folders].map(([folder, values]): [string, string] => [
    posix.join(folder, ".tribunal/config.yml"),
    renderConfig(values, folder === ""),
  ]);
  const rules = peers
    .flatMap((layer) => layer.rules)
    .map((rule): [string, string] => {
      const { name, text } = renderRule(rule);
      return [posix.join(rule.folder, ".tribunal/rules", name), text];
    });
  return new Map([...configs, ...rules]);
}

function rootValues({ languages, workspaces, linters, ignore, contextFiles }: Survey): ConfigFile {
  const list = (items: string[]): string => new Intl.ListFormat("en-GB").format(items);
  const unnamed = workspaces.length - MAX_NAMED_WORKSPACES;
  const named = [
    ...workspaces.slice(0, MAX_NAMED_WORKSPACES),
    ...(unnamed > 0 ? [counted(unnamed, "other")] : []),
  ];
  const guidance = [
    languages.length > 0 && `The code is written in ${list(languages)}.`,
    workspaces.length > 1 && `It is a monorepo with the workspaces ${list(named)}.`,
    linters.length > 0 && `Leave formatting and lint findings to ${list(linters)}.`,
  ].filter(Boolean);
  return {
    strictness: "balanced",
    categories: linters.length > 0 ? CATEGORIES.filter((category) => category !== "style") : undefined,
    guidance: guidance.join(" ") || undefined,
    ignore,
    contextFiles,
  };
}

/** Two layers of one folder as one, with the second overriding and lists adding up. */
function combine(first: ConfigFile, second: ConfigFile): ConfigFile {
  const described = contextFileEntries(second);
  const others = contextFileEntries(first).filter(({ path }) =>
    described.every((entry) => entry.path !== path),
  );
  const guidance = [first.guidance ?? [], second.guidance ?? []].flat();
  return {
    ...(merge(first, second) as ConfigFile),
    guidance: guidance.length === 1 ? guidance[0] : guidance,
    ignore: [...(first.ignore ?? []), ...(second.ignore ?? [])],
    contextFiles: [...others, ...described],
    disabledRules: [...(first.disabledRules ?? []), ...(second.disabledRules ?? [])],
  };
}
