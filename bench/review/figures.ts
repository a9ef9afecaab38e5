export interface Figure {
  name: string;
  value: string;
  /** Absent for a figure that only gives context. */
  target?: { text: string; met: boolean };
}

/** A missed target makes the benchmark exit with 1. */
export function printFigures(heading: string, figures: Figure[]): void {
  console.log(`\n${heading}`);
  for (const { name, value, target } of figures) {
    console.log(
      `  ${name}: ${value}${target ? `  [target ${target.text}: ${target.met ? "met" : "MISSED"}]` : ""}`,
    );
    if (target?.met === false) process.exitCode = 1;
  }
}

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)]!;
}

export function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

/** The time that `work` takes, on the clock and on this process's processors. */
export async function timed<Value>(work: () => Promise<Value>) {
  const [began, before] = [performance.now(), process.cpuUsage()];
  const value = await work();
  const { user, system } = process.cpuUsage(before);
  return { value, ms: performance.now() - began, cpuMs: (user + system) / 1000 };
}
