// Reviews one large change with its repository, and prints what that took. The model stand-in is in the parent.
import { readFileSync } from "node:fs";
import { GitRepository } from "../../src/repository/git-repository.ts";
import { timed } from "./figures.ts";
import { createReviewer } from "./run.ts";
import type { Commits } from "./samples.ts";

const order = JSON.parse(process.argv[2]!);
const reviewOf = await createReviewer(order.environment);
const changeOf = async (commits: Commits) => ({
  title: "A large change",
  diff: await new GitRepository(commits.dir).diff(commits.base, commits.head),
  commits,
});

// On Linux `maxRSS` starts from the parent's, so the kernel's own mark is read.
function peakMb(): number {
  if (process.platform !== "linux") return process.resourceUsage().maxRSS / 1024;
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"))![1]) / 1024;
}

function threadMs(): number {
  const { user, system } = process.threadCpuUsage();
  return (user + system) / 1000;
}

await reviewOf(await changeOf(order.warmUp));
const warmMb = peakMb();
const change = await changeOf(order.commits);
let [lastTurn, stallMs] = [threadMs(), 0];
const onTurn = () => {
  stallMs = Math.max(stallMs, threadMs() - lastTurn);
  lastTurn = threadMs();
};
const watch = setInterval(onTurn, 5);
const { value, ms, cpuMs } = await timed(() => reviewOf(change));
onTurn();
clearInterval(watch);

console.log(
  JSON.stringify({
    files: value.files.length,
    read: value.files.filter(({ status }) => status === "reviewed").length,
    calls: value.steps.length,
    diffMb: change.diff.length / 2 ** 20,
    ms,
    cpuMs,
    stallMs,
    peakMb: peakMb(),
    addedMb: peakMb() - warmMb,
  }),
);
