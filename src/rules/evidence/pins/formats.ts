import { goModPins } from "./go.ts";
import { packageJsonPins, packageLockPins, pnpmLockPins, yarnLockPins } from "./npm.ts";
import type { Ecosystem, PinReader } from "./pin.ts";
import { pyprojectPins, requirementsPins } from "./python.ts";
import { cargoManifestPins, lockPins } from "./toml.ts";

export interface PinFormat {
  /** Matches a file's name, in any letter case, together with its folder's. */
  name: RegExp;
  ecosystem: Ecosystem;
  read: PinReader;
}

/** Files that people edit come before lock files, because a finding is of more use there. */
export const PIN_FORMATS: readonly PinFormat[] = [
  { name: /\/package\.json$/i, ecosystem: "npm", read: packageJsonPins },
  { name: /(requirements|constraints).*\.(txt|in)$/i, ecosystem: "PyPI", read: requirementsPins },
  { name: /\/pyproject\.toml$/i, ecosystem: "PyPI", read: pyprojectPins },
  { name: /\/go\.mod$/i, ecosystem: "Go", read: goModPins },
  { name: /\/Cargo\.toml$/i, ecosystem: "crates.io", read: cargoManifestPins },
  { name: /\/(package-lock|npm-shrinkwrap)\.json$/i, ecosystem: "npm", read: packageLockPins },
  { name: /\/pnpm-lock\.yaml$/i, ecosystem: "npm", read: pnpmLockPins },
  { name: /\/yarn\.lock$/i, ecosystem: "npm", read: yarnLockPins },
  {
    name: /\/(poetry|uv)\.lock$/i,
    ecosystem: "PyPI",
    read: (lines) => lockPins(lines, (source) => !/^source = \{ (?!registry)/.test(source)),
  },
  {
    name: /\/Cargo\.lock$/i,
    ecosystem: "crates.io",
    read: (lines) => lockPins(lines, (source) => /^source = ".*crates\.io/.test(source)),
  },
];

export function pinFormatOf(path: string): PinFormat | undefined {
  const tail = `/${path.split("/").slice(-2).join("/")}`;
  return PIN_FORMATS.find((format) => format.name.test(tail));
}
