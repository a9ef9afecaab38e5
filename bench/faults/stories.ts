import { setTimeout as sleep } from "node:timers/promises";
import { flagged, mended } from "./changes.ts";
import { outcomeOf } from "./check.ts";
import { explainWait } from "./explain.ts";
import type { Fault, Run, Story } from "./run.ts";

const POLLS_BEFORE_EXPLAINING = 1200;
const SEQUELS = ["fix", "command", "burst", "nothing", "nothing", "nothing"] as const;

export interface Plot {
  name: string;
  faults: Fault[];
  sequel: (typeof SEQUELS)[number];
}

/** Deals the faults out over the pull requests, in an order that the seed decides. */
export function plan(names: string[], faults: Fault[], random: () => number): Plot[] {
  const plots = names.map(
    (name): Plot => ({ name, faults: [], sequel: SEQUELS[Math.floor(random() * SEQUELS.length)]! }),
  );
  const shuffled = faults.map((fault) => ({ fault, place: random() })).sort((a, b) => a.place - b.place);
  for (const [index, { fault }] of shuffled.entries()) {
    const from = Math.floor((index * plots.length) / faults.length);
    const fits = ({ faults }: Plot) => !faults.some((other) => clash(fault, other));
    const plot = [...plots.slice(from), ...plots].find(fits);
    plot?.faults.push(fault);
    if (plot && fault.needs) plot.sequel = fault.needs;
  }
  return plots;
}

function clash(a: Fault, b: Fault): boolean {
  return a === b || Boolean(a.opens && b.opens) || Boolean(a.needs && b.needs && a.needs !== b.needs);
}

export async function play(
  run: Run,
  repository: Story["repository"],
  { name, faults, sequel }: Plot,
  fired: (fault: Fault) => void,
): Promise<void> {
  let heads = 0;
  const news = () => flagged("nit", `${name}head${++heads}`);
  const story: Story = {
    name,
    repository,
    async open(notice) {
      const files = { ...flagged("blocker", name), ...flagged("observation", name) };
      story.pull = await repository.openPull({ files, ...notice });
      return story.pull;
    },
    push: (how, notice) => story.pull![how](news(), notice),
  };
  const opensLast = faults.toSorted((a, b) => Number(a.opens ?? 0) - Number(b.opens ?? 0));
  for (const fault of opensLast) await fault.inject(run, story, () => fired(fault));
  // Waits for a turn, or most deliveries would meet a process that is being restarted.
  const pull = story.pull ?? (await run.fleet.inTurn(() => story.open()))!;
  const answered = async () => {
    for (let polls = 1; !outcomeOf(pull) && Date.now() < run.deadline; polls++) {
      await sleep(100);
      if (polls % POLLS_BEFORE_EXPLAINING === 0)
        console.error(await run.fleet.inTurn(() => explainWait(run, story)));
    }
  };

  await answered();
  await run.fleet.inTurn(async () => {
    if (sequel === "fix")
      await pull.push({ ...mended("blocker", name), ...mended("observation", name), ...news() });
    if (sequel === "command") await pull.comment("/tribunal help");
    if (sequel === "burst") for (const how of ["push", "amend", "push"] as const) await story.push(how);
  });
  await answered();
}
