import { onTestFinished } from "vitest";
import { connectGitHub } from "../../src/github/connection.ts";
import type { NewReview } from "../../src/github/reviews.ts";
import { startGitHub } from "../support/github/github.ts";

export const numbered = (edits: Record<number, string> = {}) =>
  Array.from({ length: 40 }, (_, index) => `${edits[index + 1] ?? `line ${index + 1}`}\n`).join("");

export const inline = (line: number, endLine = line, rest = {}) => ({
  path: "cart.js",
  side: "head" as const,
  line,
  endLine,
  body: "Look here",
  ...rest,
});

/** A pull request with hunks at lines 2 to 8 and 27 to 33, and a client whose waits are recorded instead of slept. */
export async function scene(options: Parameters<typeof startGitHub>[0] & { timeoutMs?: number } = {}) {
  const github = await startGitHub(options);
  onTestFinished(github.close);
  const shop = github.createRepository("acme/shop", { files: { "cart.js": numbered() } });
  const pull = await shop.openPull({ files: { "cart.js": numbered({ 5: "five", 30: "thirty" }) } });
  const waits: number[] = [];
  const wait = async (ms: number) => void waits.push(ms);
  const connection = connectGitHub(github.env(), { wait, timeoutMs: options.timeoutMs })!;
  return {
    github,
    shop,
    pull,
    connection,
    wait,
    waits,
    api: await connection.clientFor(shop.ref, shop.installationId),
    withToken: (token?: Parameters<typeof github.tokenEnv>[0]) =>
      connectGitHub(github.tokenEnv(token))!.clientFor(shop.ref),
    review: (fields: Partial<NewReview> = {}): NewReview => ({
      headSha: pull.headSha,
      event: "COMMENT",
      body: "Summary",
      comments: [],
      ...fields,
    }),
    statuses: (end: string) =>
      github.requests
        .filter(({ method, path }) => `${method} ${path}`.match(end))
        .map(({ status }) => status),
  };
}
