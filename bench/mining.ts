// Mines a generated history with the built command, and reports its time, its peak memory and what it found.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { promisify } from "node:util";
import { type Commit, repositoryWith } from "../test/rules/mining/histories.ts";
import { BIN } from "../test/support/cli.ts";

const COMMITS = 10_000;
const FILES = 600;
const FUNCTIONS_PER_FILE = 24;
const PLANTED_FIXES = 8;
const PLANTED_LEFT = 3;
const TARGET = { seconds: 60, megabytes: 500 };

let seed = 1;
function random(below: number): number {
  seed = (seed * 48271) % 2147483647;
  return seed % below;
}
const pick = <Item>(items: Item[]): Item => items[random(items.length)]!;

const NOUNS = "order cart user price invoice stock page token item total batch route account refund".split(
  " ",
);
const VERBS = "load save find check build send merge parse".split(" ");
const noun = () => pick(NOUNS);
const api = () => `${pick(VERBS)}_${noun()}`;
const value = () =>
  pick([noun, noun, () => `${noun()}.${noun()}`, () => `${random(100)}`, () => `${api()}(${noun()})`])();
const expression = () =>
  pick([
    () => `${api()}(${value()}, ${value()})`,
    () => `${noun()}.${api()}(${value()})`,
    () => `${value()} ${pick(["<", ">", "+", "-"])} ${value()}`,
    () => `${noun()}.get("${noun()}")`,
  ])();

const FRAMES: Record<string, [open: string, statement: string, close: string]> = {
  ts: ["export function @(order: Order) {", "  const % = @;", "}"],
  js: ["function @(order) {", "  const % = @;", "}"],
  py: ["def @(order):", "    % = @", "    return order"],
  go: ["func @(order Order) {", "\t% := @", "}"],
  java: ["static void @(Order order) {", "  var % = @;", "}"],
  rb: ["def @(order)", "  % = @", "end"],
  rs: ["fn @(order: Order) {", "    let % = @;", "}"],
};

const files = Array.from({ length: FILES }, (_, index) => {
  const extension = index < PLANTED_FIXES + PLANTED_LEFT ? "ts" : pick(["ts", "ts", ...Object.keys(FRAMES)]);
  const [open, frame, close] = FRAMES[extension]!;
  const statement = () => frame.replace("%", noun()).replace("@", expression());
  const body = () => [
    open.replace("@", `${api()}_${random(999)}`),
    ...Array.from({ length: 9 }, statement),
    close,
    "",
  ];
  const lines = Array.from({ length: FUNCTIONS_PER_FILE }, body).flat();
  if (index < PLANTED_FIXES + PLANTED_LEFT) lines.push(`export const limit${index} = parseInt(${value()});`);
  return { path: `src/${noun()}/part${index}.${extension}`, lines, statement };
});

/** Unrelated fixes, some of which recur by chance, as they do in real histories. */
const SMALL_CHANGES: ((line: string) => string)[] = [
  (line) => line.replace(" < ", " <= ").replace(" + ", " - "),
  (line) => line.replace(/\)(;?)$/, `, ${value()})$1`),
  (line) => line.replace(/= (.*?)(;?)$/, `= ${api()}($1)$2`),
  (line) => line.replace(/\.get\(/, ".fetch("),
  (line) => line.replace(/\(\w+/, `(${noun()}`),
  (line) => line.replace(", ", ",  "),
];

function changeFiles(count: number, edits: number): Commit["files"] {
  const changed = Array.from({ length: count }, () => pick(files));
  for (const { lines, statement } of changed) {
    for (let edit = 0; edit < edits; edit++) {
      const at = random(FUNCTIONS_PER_FILE) * 12 + 1 + random(9);
      const line = pick(SMALL_CHANGES)(lines[at]!);
      lines[at] = line === lines[at] ? statement() : line;
    }
  }
  return contentsOf(changed);
}

function contentsOf(some: typeof files): Commit["files"] {
  return Object.fromEntries(some.map(({ path, lines }) => [path, `${lines.join("\n")}\n`]));
}

function* history(): Generator<Commit> {
  yield { files: contentsOf(files), message: "Import the shop" };
  for (let number = 1; number < COMMITS; number++) {
    const author = `author${random(25)}`;
    const planted = number % 1000 === 0 && number / 1000 <= PLANTED_FIXES ? files[number / 1000 - 1] : null;
    const roll = random(1000);
    if (planted) {
      planted.lines.push(planted.lines.pop()!.replace(/\);$/, ", 10);"));
      yield { author, files: contentsOf([planted]), message: `Fix ${noun()} numbers with a leading zero` };
    } else if (roll < 3) {
      yield { author, files: changeFiles(60, 3), message: "Fix lint warnings everywhere" };
    } else if (roll < 50) {
      const lock = Array.from({ length: 1000 }, (_, i) => `"package-${i}": "1.${random(50) ? 0 : number}.0"`);
      yield {
        author,
        files: { "package-lock.json": lock.join(",\n") },
        message: "fix(deps): update packages",
      };
    } else if (roll < 400) {
      const message = `${pick(["Fix", "fix:", "Correct", "Prevent wrong"])} ${noun()} in ${api()}`;
      yield { author, files: changeFiles(1 + random(3), 1 + random(2)), message };
    } else yield { author, files: changeFiles(1 + random(3), 6), message: `Add ${noun()} to ${api()}` };
  }
}

const repository = repositoryWith(history());
// On Linux `maxRSS` starts from the size of the parent, which here has just held the whole history.
const reportPeak = `data:text/javascript,${encodeURIComponent(`
  import { readFileSync } from "node:fs";
  const peak = () => process.platform === "linux"
    ? /VmHWM:\\s*(\\d+)/.exec(readFileSync("/proc/self/status", "utf8"))[1]
    : process.resourceUsage().maxRSS;
  process.on("exit", () => console.error("peak " + peak()));
`)}`;
const started = performance.now();
const child = spawn(process.execPath, ["--import", reportPeak, BIN, "rules", "mine", "--json"], {
  cwd: repository.dir,
  env: { PATH: process.env.PATH },
});

let gitKilobytes = 0;
const sampler = setInterval(async () => {
  const { stdout } = await promisify(execFile)("ps", ["-A", "-o", "ppid=,rss="]);
  for (const [parent, kilobytes] of stdout.split("\n").map((row) => row.trim().split(/\s+/).map(Number))) {
    if (parent === child.pid) gitKilobytes = Math.max(gitKilobytes, kilobytes!);
  }
}, 500);
const [stdout, stderr, [code]] = await Promise.all([
  text(child.stdout),
  text(child.stderr),
  once(child, "close"),
]);
const seconds = (performance.now() - started) / 1000;
clearInterval(sampler);
if (code !== 0) throw new Error(`rules mine exited with ${code}: ${stderr}`);

const { fixingCommits, candidates, rejected } = JSON.parse(stdout);
const [own, git] = [Number(/peak (\d+)/.exec(stderr)?.[1]) / 1024, gitKilobytes / 1024];
const found = candidates.find((candidate: any) => candidate.pattern === "parseInt($A)");
const isFound = found?.support.occurrences === PLANTED_FIXES && found.firesToday === PLANTED_LEFT;
console.log(`${COMMITS} generated commits, ${fixingCommits} of them fixing, in ${FILES} files`);
console.log(`time     ${seconds.toFixed(1)} s (target: under ${TARGET.seconds})`);
console.log(
  `memory   ${own.toFixed(0)} MB, and ${git.toFixed(0)} MB in git (target: under ${TARGET.megabytes} together)`,
);
console.log(
  `rules    the planted one ${isFound ? "found" : "MISSED"}; ${rejected.length} repeated fixes rejected`,
);
const others = candidates.filter((candidate: any) => candidate !== found);
console.log(`others   ${others.length} offered`);
for (const { pattern, fix, support, firesToday } of others.slice(0, 10)) {
  console.log(`         ${pattern} → ${fix} (${support.occurrences} commits, ${firesToday} places today)`);
}
if (!isFound || !(seconds < TARGET.seconds && own + git < TARGET.megabytes)) process.exitCode = 1;
