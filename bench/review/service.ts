import { parseDiff } from "../../src/diff/parse-diff.ts";
import { scripted } from "../../test/support/script.ts";
import { type Figure, sum, timed } from "./figures.ts";
import { L_MS } from "./latency.ts";
import { type RunningService, startRunningService } from "./running-service.ts";
import type { Sample } from "./samples.ts";
import { withFindings } from "./script.ts";

export async function measureService(samples: Sample[], extras: Sample[]): Promise<Figure[]> {
  let answer = withFindings;
  const service = await startRunningService((call) => answer(call));
  try {
    const figures = [await postEach(service, [...samples, ...extras]), ...(await push(service))];
    answer = async (call) => ({ ...(await scripted()(call)), latencyMs: L_MS });
    const typical = samples.toSorted((a, b) => a.diff.length - b.diff.length)[
      Math.floor(samples.length / 2)
    ]!;
    return [...figures, await cleanReview(service, typical)];
  } finally {
    await service.stop();
  }
}

async function postEach({ github, published }: RunningService, samples: Sample[]): Promise<Figure> {
  const faulty: string[] = [];
  let [files, comments] = [0, 0];
  for (const [index, { name, title, diff }] of samples.entries()) {
    const pull = await github.createRepository(`acme/sample-${index}`).openPull({ title, diff });
    const result = await published(pull);
    const accounted = result.files.filter(
      ({ status, reason, unread }) => !unread && (status === "reviewed" || reason),
    );
    const missing = parseDiff(diff).filter((file) => !accounted.some(({ path }) => path === file.path));
    if (missing.length > 0 || pull.reviews.length !== 1) faulty.push(name);
    files += accounted.length;
    comments += pull.reviewComments.length;
  }
  const refused = github.requests.filter(({ status }) => status === 422).length;
  return {
    name: "Posted with every file accounted for",
    value:
      `${samples.length - faulty.length} of ${samples.length} diffs (${files} files, ${comments} inline comments, ${refused} answers of 422) ${faulty.join(" ")}`.trim(),
    target: { text: "all, and no 422", met: faulty.length + refused === 0 },
  };
}

/** Twenty new files of 60 lines. Prompt text is all that is sent as system or user text, to any step. */
async function push({ github, model, published }: RunningService): Promise<Figure[]> {
  const source = (file: number, factor = 2) =>
    Array.from(
      { length: 20 },
      (_, part) =>
        `export function price${file}Of${part}(order) {\n  return order.lines[${part}].cents * ${factor};\n}\n`,
    ).join("");
  const files = Object.fromEntries(
    Array.from({ length: 20 }, (_, file) => [`src/price-${file}.js`, source(file)]),
  );
  const promptText = () =>
    sum(model.calls.splice(0).map(({ system, prompt }) => system.length + prompt.length));
  const shop = github.createRepository("acme/pushes");

  promptText();
  const pull = await shop.openPull({ files });
  await published(pull);
  const first = promptText();
  await pull.push({ "src/price-7.js": source(7, 3) });
  await published(pull);
  const second = promptText();
  shop.commit({ "NOTES.md": "The base moved.\n" });
  await pull.rebase();
  await published(pull);
  const third = promptText();
  return [
    {
      name: "Prompt text of a push that edits 1 file of 20",
      value: `${((100 * second) / first).toFixed(1)}% (${second} of ${first} characters)`,
      target: { text: "at most 25%", met: second > 0 && second <= first / 4 },
    },
    {
      name: "Prompt text of a clean rebase",
      value: `${third} characters`,
      target: { text: "none", met: third === 0 },
    },
  ];
}

/** From the webhook to the last write to GitHub, the first fetch of the repository included. */
async function cleanReview(
  { github, model, published }: RunningService,
  { name, title, diff }: Sample,
): Promise<Figure> {
  const pull = await github
    .createRepository("acme/clean")
    .openPull({ title, diff, draft: true, webhook: false });
  model.maxInFlight = 0;
  const { ms } = await timed(() => pull.markReady().then(() => published(pull)));
  return {
    name: `Review of ${name} with no findings`,
    value: `2 L + ${(ms - 2 * L_MS).toFixed(0)} ms, ${model.maxInFlight} calls in flight together (L = ${L_MS} ms)`,
    target: {
      text: "under 2 L + 1 s, with six in flight",
      met: ms < 2 * L_MS + 1000 && model.maxInFlight >= 6,
    },
  };
}
