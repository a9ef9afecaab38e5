import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { Command } from "commander";
import { expect, test } from "vitest";
import { COMMANDS } from "../src/jobs/commands/commands.ts";
import { reportedFindingSchema, resultSchema } from "../src/review/result.ts";
import { tribunal } from "./support/cli.ts";
import { temporaryFolder } from "./support/git.ts";

const root = fileURLToPath(new URL("..", import.meta.url));
const read = (path: string) => readFileSync(join(root, path), "utf8");
const filesIn = (folder: string, ending: RegExp) =>
  (readdirSync(join(root, folder), { recursive: true }) as string[])
    .filter((name) => ending.test(name))
    .map((name) => `${folder}/${name}`);
const found = (text: string, pattern: RegExp) =>
  [...new Set([...text.matchAll(pattern)].map((match) => match[1] ?? match[0]))].sort();

const pages = ["README.md", ...filesIn("docs", /\.md$/)];
const manual = pages.map(read).join("\n");

const program = new Command("tribunal");
for (const file of filesIn("src/cli/commands", /\.ts$/)) (await import(join(root, file))).register(program);
const withSubcommands = (command: Command): Command[] => [
  command,
  ...command.commands.flatMap(withSubcommands),
];

test("the code, the docs and .env.example name the same settings", () => {
  const setting = /\b(?:TRIBUNAL_[A-Z_]*[A-Z]|SMTP_[A-Z]+)\b/g;
  const inCode = found(
    filesIn("src", /\.tsx?$/)
      .map(read)
      .join("\n"),
    setting,
  );
  expect(found(manual, setting)).toEqual(inCode);
  expect(found(read(".env.example"), setting)).toEqual(inCode);
  for (const name of found(read(".env.example"), /^#(\w+)=/gm)) expect(manual).toContain(name);
});

test("every numeric default in the docs is the code's", () => {
  const source = filesIn("src", /\.ts$/).map(read).join("\n");
  const defaults = [
    ...source.matchAll(/^\s*([A-Z_]+): setting\.wholeNumber\([^)]*\)\.default\(([\d_]+)\)/gm),
  ];
  expect(defaults.length).toBeGreaterThan(10);
  for (const [, name, value] of defaults) {
    const number = value!.replaceAll("_", "");
    expect(read(".env.example")).toContain(`#${name}=${number}\n`);
    for (const [, shown] of manual.matchAll(new RegExp(`^\\| \`${name}\` \\| \`?([\\d,]+)`, "gm"))) {
      expect(shown!.replaceAll(",", ""), name).toBe(number);
    }
  }
});

test("the values in .env.example are valid", async () => {
  const examples = [...read(".env.example").matchAll(/^#((?!GITHUB|DATA|TRIBUNAL_MODEL=)\w+)=(.+)$/gm)];
  const env = {
    ...Object.fromEntries(examples.map(([, name, value]) => [name, value])),
    DATA_DIR: temporaryFolder(),
  };
  const { code, stderr } = await tribunal(["review", "--diff", "-"], { env });
  expect([code, stderr]).toEqual([0, ""]);
});

test("every command line in the docs names real commands and flags", () => {
  const lines = found(manual, /(?:^|`|\| |… |\btribunal )tribunal ((?!tribunal)[a-z][^`#|\n>]*)/gm).filter(
    (line) => !/^(node|cat) /.test(line),
  );
  expect(lines.length).toBeGreaterThan(30);
  for (const line of lines) {
    const words = line.trim().split(/\s+/);
    let command = program;
    while (command.commands.length > 0 && words.length > 0) {
      const name = words.shift();
      command = command.commands.find((candidate) => candidate.name() === name)!;
      expect(command, line).toBeDefined();
    }
    const flags = command.options.flatMap(({ short, long }) => [short, long]);
    for (const flag of found(` ${words.join(" ")}`, /[ [](--?[a-z][\w-]*)/g))
      expect([...flags, "--help"], line).toContain(flag);
  }
});

test("every flag, comment command and result field is documented", () => {
  for (const { long } of withSubcommands(program).flatMap(({ options }) => options))
    expect(manual).toContain(long);
  for (const { usage } of Object.values(COMMANDS)) expect(read("docs/commands.md")).toContain(usage);
  for (const field of Object.keys({ ...resultSchema.shape, ...reportedFindingSchema.shape })) {
    expect(read("docs/cli.md")).toContain(`\`${field}\``);
  }
});

test("every npm script in the docs exists", () => {
  const { scripts } = JSON.parse(read("package.json"));
  expect(found(manual, /npm run (?:-s )?([\w:]+)/g).filter((name) => !(name in scripts))).toEqual([]);
});

test("every link leads somewhere, and the README lists every page", () => {
  const anchorOf = (heading: string) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-");
  for (const page of pages) {
    for (const link of found(read(page), /\]\((?!https?:)([^)]+)\)/g)) {
      const [path, anchor] = link.split("#");
      const target = path ? join(dirname(page), path) : page;
      expect(existsSync(join(root, target)), `${page}: ${link}`).toBe(true);
      if (anchor)
        expect(found(read(target), /^#+ (.*)$/gm).map(anchorOf), `${page}: ${link}`).toContain(anchor);
    }
    if (page !== "README.md") expect(read("README.md")).toContain(`(${page})`);
  }
});
