import type { VNode } from "preact";
import type { Result, Step } from "../../../review/result.ts";
import { visibleText } from "../../../text/markdown-code.ts";
import { counted } from "../../../text/phrases.ts";
import { duration } from "../../../time.ts";
import { Badge, Section } from "../../pages/components.tsx";
import type { TonedLabel } from "../labels.ts";
import { cost, number } from "../values.tsx";

const OUTCOMES: Record<Step["outcome"], TonedLabel> = {
  ok: { label: "", tone: "info" },
  retry: { label: "Retried", tone: "warn" },
  fallback: { label: "Fallback", tone: "warn" },
  skipped: { label: "Failed", tone: "bad" },
  gated: { label: "Not needed", tone: "plain" },
};
/** In percent, so that the briefest step can still be seen. */
const LEAST_WIDTH = 0.5;

export function Timeline({ result }: { result: Result }): VNode {
  const steps = result.steps.toSorted((a, b) => a.startMs - b.startMs);
  const wholeMs = Math.max(1, result.ms, ...steps.map(({ startMs, ms }) => startMs + ms));
  const gated = Object.keys(result.specialists).filter(
    (name) => result.specialists[name]?.outcome === "gated",
  );
  const calls =
    steps.length > 0 ? `Each model call, across the review's ${duration(wholeMs)}.` : "No model was called.";
  return (
    <Section title="Timeline" note={gated.length > 0 ? `${calls} Not needed: ${gated.join(", ")}.` : calls}>
      {steps.length > 0 && (
        <ol class="list">
          {steps.map((step) => (
            <StepRow key={step.runId} step={step} wholeMs={wholeMs} />
          ))}
        </ol>
      )}
    </Section>
  );
}

function StepRow({ step, wholeMs }: { step: Step; wholeMs: number }): VNode {
  const { label, tone } = OUTCOMES[step.outcome];
  const { inputTokens, outputTokens, costUsd } = step.usage;
  const width = Math.max(LEAST_WIDTH, (100 * step.ms) / wholeMs);
  const start = Math.min(100 - width, (100 * step.startMs) / wholeMs);
  return (
    <li class="step">
      <div>
        <strong>{step.name}</strong> {label && <Badge tone={tone}>{label}</Badge>}
        <small>
          {step.model} · {number(inputTokens)} in, {number(outputTokens)} out · cost {cost(costUsd)}
        </small>
      </div>
      <svg role="img" aria-label={`Began after ${duration(step.startMs)}`}>
        <rect class={tone} x={`${start.toFixed(2)}%`} width={`${width.toFixed(2)}%`} height="100%" rx="3" />
      </svg>
      <span class="figure">{duration(step.ms)}</span>
      {step.error && <pre>{visibleText(step.error)}</pre>}
      {step.toolCalls.length > 0 && (
        <details>
          <summary>{counted(step.toolCalls.length, "tool call")}</summary>
          <div class="stack">
            {step.toolCalls.map(({ name, input, error, ms }, index) => (
              <pre key={index}>
                {visibleText(`${name} ${input}`)}
                <small>{error ? `Failed after ${duration(ms)}: ${visibleText(error)}` : duration(ms)}</small>
              </pre>
            ))}
          </div>
        </details>
      )}
    </li>
  );
}
