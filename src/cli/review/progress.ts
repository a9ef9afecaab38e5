import type { Progress } from "../../review/request.ts";
import type { Step } from "../../review/result.ts";
import { shorten } from "../../text/phrases.ts";
import { terminalText } from "../../text/terminal.ts";

const OUTCOMES: Record<Step["outcome"], string> = {
  ok: "done",
  retry: "done after a retry",
  fallback: "done by the fallback model",
  skipped: "failed",
  gated: "not needed",
};

/** A line for each finished step. A terminal also gets a live line of the steps under way. */
export function showProgress(stream: NodeJS.WriteStream): { report(progress: Progress): void; stop(): void } {
  const began = performance.now();
  const running: string[] = [];
  const clear = (): unknown => stream.isTTY && stream.write("\r\u001b[K");
  const draw = (): void => {
    if (!stream.isTTY || running.length === 0) return;
    const seconds = Math.round((performance.now() - began) / 1000);
    clear();
    stream.write(
      shorten(`${seconds} s  waiting for ${[...new Set(running)].join(", ")}`, (stream.columns || 80) - 1),
    );
  };
  const timer = setInterval(draw, 1000).unref();
  const label = (step: string): string => terminalText(step.replace("specialist/", ""));

  return {
    report(progress) {
      clear();
      if (progress.type === "started") {
        const name = label(progress.step);
        if (!stream.isTTY && !running.includes(name)) stream.write(`${name}: started\n`);
        running.push(name);
      } else {
        const { name, outcome, ms } = progress.step;
        running.splice(running.indexOf(label(name)), 1);
        stream.write(`${label(name)}: ${OUTCOMES[outcome]} (${(ms / 1000).toFixed(1)} s)\n`);
      }
      draw();
    },
    stop() {
      clearInterval(timer);
      clear();
    },
  };
}
