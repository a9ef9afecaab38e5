import { type Pin, pin } from "./pin.ts";

const EXACT = /^(?:npm:(?<alias>@?[^@]+)@)?[=v]?(?<version>\d+\.\d+\.\d+(?:[-+][\w.+-]+)?)$/;
const PACKAGE_NAME = /^(@[\w.-]+\/)?[\w.-]+$/;
const JSON_TOKEN = /"(?<string>[^"\\]*(?:\\.[^"\\]*)*)"?(?<colon>\s*:)?|[{}]/g;
const INSTALLED = ["dependencies", "devDependencies", "optionalDependencies"];
/** Keys of a package.json that hold a version which is no dependency's. */
const NOT_PACKAGES = ["version", "node", "npm", "pnpm", "yarn", "bun", "vscode"];

interface JsonObject {
  /** Undefined where the object began before the first line. */
  key?: string;
  parent?: JsonObject;
  strings: Map<string, { value: string; index: number }>;
}

export function packageJsonPins(lines: string[]): Pin[] {
  return jsonObjects(lines).flatMap(({ key, strings }) =>
    [...strings].flatMap(([name, { value, index }]) => {
      const installed = key === undefined ? !NOT_PACKAGES.includes(name) : INSTALLED.includes(key);
      return installed ? exactPin(name, value, index) : [];
    }),
  );
}

export function packageLockPins(lines: string[]): Pin[] {
  return jsonObjects(lines).flatMap(({ key = "", parent, strings }) => {
    const version = strings.get("version");
    if (!version || /^(git|file)/.test(strings.get("resolved")?.value ?? "")) return [];
    const [, folder] = /(?:^|\/)node_modules\/((?:@[^/]+\/)?[^/]+)$/.exec(key) ?? [];
    // The first lock file format nests packages by their bare names.
    const isNested = (parent?.key ?? "dependencies") === "dependencies" && !strings.has("name");
    const name = folder ? (strings.get("name")?.value ?? folder) : key;
    return folder || isNested ? exactPin(name, version.value, version.index) : [];
  });
}

export function pnpmLockPins(lines: string[]): Pin[] {
  return lines.flatMap((line, index) => {
    if (!/:( \{\})?$/.test(line)) return [];
    const [, name, version] =
      /^ {2}['"]?\/?((?:@[\w.-]+\/)?[\w.-]+)[@/](\d+\.\d+\.\d+[a-z\d.+-]*)[(_'":]/i.exec(line) ?? [];
    return pin(name, version, index);
  });
}

export function yarnLockPins(lines: string[]): Pin[] {
  return lines.flatMap((line, index) => {
    const [, version] = /^ {2}version:? "?([^"\s]+)/.exec(line) ?? [];
    if (!version) return [];
    const [, name, alias, range = ""] =
      /^"?(@?[^@\s"]+)@(?:npm:(?:(@?[^@\s",]+)@)?)?([^",]*)/.exec(lines[index - 1] ?? "") ?? [];
    // A range with a protocol or a slash names a workspace, a folder or a git repository.
    return /[:/]./.test(range) ? [] : exactPin(alias ?? name ?? "", version, index);
  });
}

function exactPin(name: string, specifier: string, index: number): Pin[] {
  const { alias = name, version } = EXACT.exec(specifier.trim())?.groups ?? {};
  return PACKAGE_NAME.test(alias) ? pin(alias, version, index) : [];
}

function jsonObjects(lines: string[]): JsonObject[] {
  let current: JsonObject = { strings: new Map() };
  const objects = [current];
  const enter = (place: Omit<JsonObject, "strings">): JsonObject => {
    const object = { ...place, strings: new Map() };
    objects.push(object);
    return object;
  };
  let key = "";
  lines.forEach((line, index) => {
    for (const { 0: token, groups: { string = "", colon } = {} } of line.matchAll(JSON_TOKEN)) {
      if (token === "{") current = enter({ key, parent: current });
      else if (token === "}") current = current.parent ?? enter({});
      else if (!colon) current.strings.set(key, { value: string, index });
      key = colon ? string : "";
    }
  });
  return objects;
}
