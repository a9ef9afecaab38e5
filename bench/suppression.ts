// What 100,000 stored decisions, 10,000 of them for the reviewed repository, add to a review. Each run reads its
// memory from the real store and reviews a change of 20 files, beside the same run for a repository with no decisions.
// The model is scripted and answers at once. Set DATABASE_URL to an empty database to measure PostgreSQL.
import { loadConfig } from "../src/config/load-config.ts";
import { readOperatorDefaults } from "../src/config/operator-defaults.ts";
import { parseDiff } from "../src/diff/parse-diff.ts";
import { readMemory } from "../src/jobs/review/read-memory.ts";
import { createModelTeam } from "../src/models/team.ts";
import { review } from "../src/review/review.ts";
import { chunks } from "../src/store/chunks.ts";
import { toRow } from "../src/store/decisions.ts";
import { openStore } from "../src/store/store.ts";
import { aFinding } from "../test/support/findings.ts";
import { temporaryFolder } from "../test/support/git.ts";
import { startModelServer } from "../test/support/model-server.ts";
import { claim, scripted } from "../test/support/script.ts";
import { type Figure, median, printFigures, timed } from "./review/figures.ts";

const PER_REPOSITORY = 10_000;
const CHANGED_FILES = 20;
const FINDINGS = 6;
const DECIDED = 3;
const RUNS = 11;
/** Each of these repositories has its decisions on this many files. The change's files come first. */
const LAYOUTS = [
  { repository: "acme/spread", files: 2000, name: "Spread over 2,000 files" },
  { repository: "acme/crowded", files: CHANGED_FILES, name: "All on the 20 changed files" },
  { repository: "acme/flagged", files: FINDINGS, name: "All on the 6 files that have findings" },
];

const NOUNS = "order invoice refund coupon basket parcel ledger tariff voucher payout account session".split(
  " ",
);
const VERBS = "load round merge split apply cancel export verify retry reserve".split(" ");
const FAULTS = [
  "is not awaited, so its failure is lost and the caller reports success before the write ends",
  "returns null for a deleted row, and the next line reads a field of it and throws",
  "runs one query for each line, so a basket of a thousand lines times out",
  "rounds before summing, so totals drift by a cent from the invoice",
];
const pathOf = (file: number) => `src/part-${file}/prices.js`;

/** A different finding for every number, from a small vocabulary, so that many resemble each other. */
function issue(number: number) {
  const pick = (words: string[], step: number) => words[Math.floor(number / step) % words.length]!;
  const call = `${pick(VERBS, 7)}_${pick(NOUNS, 11)}_${number}`;
  return {
    quote: `const ${pick(NOUNS, 13)} = ${call}(${pick(NOUNS, 17)}.id, options);`,
    title: `The result of ${call} is mishandled`,
    message: `\`${call}\` ${pick(FAULTS, 19)}. This shows whenever a ${pick(NOUNS, 23)} changes during checkout. The ${pick(NOUNS, 13)} must stay consistent with what was stored.`,
  };
}

const store = await openStore({ DATA_DIR: temporaryFolder(), DATABASE_URL: process.env.DATABASE_URL });
const others = Array.from({ length: 10 - LAYOUTS.length }, (_, index) => ({
  repository: `acme/other-${index}`,
  files: 2000,
}));
await store.db.transaction().execute(async (db) => {
  for (const numbers of chunks([...Array(PER_REPOSITORY).keys()])) {
    for (const { repository, files } of [...LAYOUTS, ...others]) {
      const rows = numbers.map((number) => {
        const path = pathOf(number % files);
        return toRow({
          repository,
          path,
          type: number % 2 === 0 ? "wontfix" : "accepted",
          finding: aFinding({ ...issue(number), path, line: 2 + (number % 397) }),
          reason: "Known, and handled by the caller.",
          decidedBy: "maintainer",
          decidedAt: new Date(Date.UTC(2025, 0, 1, number)).toISOString(),
          expiresAt: null,
          pullNumber: 100 + Math.floor(number / 4),
          url: `https://github.com/${repository}/pull/1#discussion_r${number}`,
          codeChanged: false,
        });
      });
      await db.insertInto("decisions").values(rows).execute();
    }
  }
});

// The first findings repeat the oldest decisions, moved and shortened. The rest are new.
const issueIn = (file: number) => issue(file < DECIDED ? file : PER_REPOSITORY + file);
const files = parseDiff(
  Array.from(
    { length: CHANGED_FILES },
    (_, file) => `--- /dev/null\n+++ b/${pathOf(file)}\n@@ -0,0 +1 @@\n+${issueIn(file).quote}\n`,
  ).join(""),
);
const claims = Array.from({ length: FINDINGS }, (_, file) => {
  const { quote, message } = issueIn(file);
  return claim({
    path: pathOf(file),
    line: 1,
    quote,
    title: "Wrong at checkout",
    message: message.split(". ")[0],
  });
});
const server = await startModelServer({ answer: scripted({ logic: claims }) });
const models = createModelTeam(server.env());
// Without the verifier, whose calls a suppressed finding saves, both runs ask the model equally often.
const override = { file: "config.yml", bytes: Buffer.from("subsystems:\n  verifier: false\n") };
const config = await loadConfig({ operator: await readOperatorDefaults({}), base: null, override });

const run = (repository: string) =>
  timed(async () =>
    review({
      id: "rev_bench",
      pullNumber: 1,
      change: { title: "Prices", description: "", linkedIssues: [], headSha: null, files, unlistedFiles: 0 },
      revisions: null,
      config,
      models,
      memory: await readMemory(store.db, { repository, pullNumber: 1 }, files),
      maxTokens: 400_000,
    }),
  );

const figures: Figure[] = [];
for (const { repository, name } of LAYOUTS) {
  const added = [];
  for (let round = 0; round < RUNS; round++) {
    const [without, decided] = [await run("acme/empty"), await run(repository)];
    const { suppressed, findings } = decided.value;
    if (suppressed.length !== DECIDED || findings.length !== FINDINGS - DECIDED)
      throw new Error(
        `${name}: ${suppressed.length} findings were suppressed, and ${findings.length} posted.`,
      );
    added.push({ ms: decided.ms - without.ms, cpuMs: decided.cpuMs - without.cpuMs });
  }
  const ms = median(added.map((one) => one.ms));
  figures.push({
    name,
    value: `${ms.toFixed(0)} ms (CPU ${median(added.map((one) => one.cpuMs)).toFixed(0)} ms)`,
    target: { text: "under 100 ms", met: ms < 100 },
  });
}
printFigures(
  `Added to a review with ${FINDINGS} findings, ${DECIDED} of them suppressed (median of ${RUNS})`,
  figures,
);
await Promise.all([server.close(), store.close()]);
