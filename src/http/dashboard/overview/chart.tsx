import type { VNode } from "preact";
import type { TonedLabel } from "../labels.ts";

export interface Bar {
  label: string;
  /** One for each series, stacked. */
  values: number[];
  /** What the bar says, in words. */
  text: string;
}

interface ChartProps {
  title: string;
  /** The whole chart in a sentence. It is shown in place of a plot that would be blank. */
  summary: string;
  series: TonedLabel[];
  bars: Bar[];
  format(value: number): string;
  /** Keeps the middle of the axis a whole number. */
  whole?: boolean;
}

const HEIGHT = 100;
const BAR_WIDTH = 0.66;

/** Only shapes are in the SVG, which stretches to any width. Labels are HTML, and so keep their size. */
export function Chart({ title, summary, series, bars, format, whole }: ChartProps): VNode {
  const highest = Math.max(...bars.map(({ values }) => total(values)));
  const half = whole ? Math.ceil(roundUp(highest / 2)) : roundUp(highest / 2);
  const scaled = (value: number): number => Number(((value / (2 * half)) * HEIGHT).toFixed(2));
  return (
    <figure class="card chart">
      <figcaption class="row spread">
        <strong>{title}</strong>
        {series.length > 1 && <Legend series={series} />}
      </figcaption>
      {highest === 0 ? (
        <p class="blank">{summary}</p>
      ) : (
        <div class="plot">
          <div class="scale" aria-hidden="true">
            <span>{format(2 * half)}</span>
            <span>{format(half)}</span>
            <span>0</span>
          </div>
          <svg
            viewBox={`0 0 ${bars.length} ${HEIGHT}`}
            preserveAspectRatio="none"
            role="img"
            aria-label={summary}
          >
            <path d={[0, HEIGHT / 2, HEIGHT].map((y) => `M0 ${y}H${bars.length}`).join("")} />
            {bars.map(({ label, values, text }, x) => (
              <g key={label}>
                <title>{`${label}: ${text}`}</title>
                {values.map(
                  (value, index) =>
                    value > 0 && (
                      <rect
                        key={index}
                        class={series[index]?.tone}
                        x={x + (1 - BAR_WIDTH) / 2}
                        y={HEIGHT - scaled(total(values.slice(0, index + 1)))}
                        width={BAR_WIDTH}
                        height={scaled(value)}
                      />
                    ),
                )}
              </g>
            ))}
          </svg>
          <div class="span" aria-hidden="true">
            <span>{bars[0]?.label}</span>
            <span>{bars.at(-1)?.label}</span>
          </div>
        </div>
      )}
    </figure>
  );
}

function Legend({ series }: { series: TonedLabel[] }): VNode {
  return (
    <span class="row legend" aria-hidden="true">
      {series.map(({ label, tone }) => (
        <span key={label} class={tone}>
          {label}
        </span>
      ))}
    </span>
  );
}

function total(values: number[]): number {
  return values.reduce((sum, value) => sum + value, 0);
}

/** To a number that reads well on an axis. */
function roundUp(value: number): number {
  const magnitude = 10 ** Math.floor(Math.log10(value));
  return ([1, 1.5, 2, 3, 4, 5, 6, 8].find((step) => step * magnitude >= value) ?? 10) * magnitude;
}
