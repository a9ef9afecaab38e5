import { expect, test, vi } from "vitest";
import { MAX_VOTERS } from "../../../src/jobs/governance/votes.ts";
import { moveRepository } from "../../../src/store/move-repository.ts";
import { demoteRule, listDemotions, listKnownRules, undoDemotion } from "../../../src/store/rule-states.ts";
import { repositoryStats } from "../../../src/store/rule-stats.ts";
import { tribunal } from "../../support/cli.ts";
import { signedIn } from "../../support/dashboard.ts";
import { reviewsOf, startTribunal, threadsOf } from "../../support/tribunal.ts";

// A demotion takes many reviews and replies.
vi.setConfig({ testTimeout: 180_000 });

const SHOP = "acme/shop";
const ruleFile = (mode: string, message = "Use the logger.") => ({
  ".tribunal/rules/no-log.yml": `pattern: 'console\\.log'\nmessage: ${message}\nseverity: high\nclass: hygiene\npaths: [src]\nmode: ${mode}\n`,
});

async function governed(mode: string, config = "maxComments: 20\n") {
  const files = { ...ruleFile(mode), ".tribunal/config.yml": config };
  const service = await startTribunal({ repository: { files, private: false } });
  let serial = 0;
  /** A pull request that breaks the rule once in each of `count` new files. */
  const offend = (count: number, options = {}) => {
    const names = Array.from({ length: count }, () => `part${++serial}`);
    const files = Object.fromEntries(names.map((name) => [`src/${name}.js`, `console.log(${name});\n`]));
    return service.open({ files, ...options });
  };
  const voteDown = async (count: number) => {
    const pull = await offend(count);
    for (const thread of threadsOf(pull)) pull.react(thread, "-1");
    await service.settle(pull.close());
  };
  const standing = async () => (await repositoryStats(service.db, SHOP)).rules[0]!;
  const audited = () =>
    service.db.selectFrom("audit").selectAll().where("action", "like", "rule.%").orderBy("id").execute();
  return { ...service, offend, voteDown, standing, audited };
}

test("a rule in observe posts nothing, and each hit is counted once", async () => {
  const { offend, settle, environment } = await governed("observe");
  const pull = await offend(2);
  await settle(pull.comment("/review full"));
  expect([pull.reviewComments, pull.reviews.filter(({ body }) => body.includes("logger"))]).toEqual([[], []]);
  const { stdout } = await tribunal(["rules", "stats", "Acme/Shop", "--json"], { env: environment });
  expect(JSON.parse(stdout).rules).toMatchObject([
    { name: "no-log", mode: "observe", class: "hygiene", fired: 2, posted: 0, falsePositives: null },
  ]);
});

test("a rule dismissed again and again is demoted one stage, says so, and can be restored", async () => {
  const { offend, open, settle, settled, shop, db, environment, audited, service } =
    await governed("enforce");
  const pull = await offend(11);
  const [last, ...threads] = threadsOf(pull);
  const tenth = threads.pop()!;
  for (const thread of threads) await pull.reply(thread, "false positive");
  await settled();
  expect(await listDemotions(db, SHOP)).toEqual([]);
  await settle(pull.reply(tenth, "false positive"));
  expect(await audited()).toMatchObject([
    { action: "rule.demoted", detail: expect.stringContaining("10 of 10") },
  ]);

  await settle(pull.push({ "notes.txt": "More.\n" }));
  expect(shop.checkRuns.at(-1)?.conclusion).toBe("success");
  await settle(pull.reply(last!, "false positive"));
  const next = await offend(1);
  expect([threadsOf(next).length, shop.checkRuns.at(-1)?.conclusion]).toEqual([1, "success"]);
  expect(reviewsOf(next)[0]?.body).toContain("no-log is demoted from enforce to warn");
  expect(reviewsOf(await open({ files: { "lib/a.js": "a();\n" } }))[0]?.body).not.toContain("demoted");
  const { stdout } = await tribunal(["rules", "stats", SHOP], { env: environment });
  expect(stdout).toMatch(
    /Demoted +from enforce on .*100% \(10 of 10; 72\.2% to 100%\), over the budget of 5%/,
  );
  const { text } = await (await signedIn(service.url)).send(`/rules?repository=${SHOP}`);
  expect(text).toMatch(/no-log.*10 of 10.*over the budget of 5%/);

  const undo = () => undoDemotion(db, { repository: SHOP, actor: "dashboard" }, "no-log");
  expect([await undo(), await undo()]).toEqual([true, false]);
  await settle(pull.close());
  await offend(1);
  expect([shop.checkRuns.at(-1)?.conclusion, await listDemotions(db, SHOP)]).toEqual(["failure", []]);
});

test("votes take a rule down stage by stage, and only editing its mode on the default branch ends that", async () => {
  const { offend, voteDown, shop, standing, audited } = await governed("enforce");
  await voteDown(10);
  await voteDown(10);
  expect(await standing()).toMatchObject({ mode: "observe", recommendation: { action: "retire" } });
  expect((await offend(1)).reviewComments).toEqual([]);

  shop.commit(ruleFile("warn"), { branch: "release" });
  expect(reviewsOf(await offend(1, { base: "release" }))[0]?.body).not.toContain("demoted");
  shop.commit(ruleFile("enforce", "Use the request's logger."));
  expect((await offend(1)).reviewComments).toEqual([]);

  shop.commit(ruleFile("warn"));
  expect((await offend(1)).reviewComments).toHaveLength(1);
  expect(await standing()).toMatchObject({ mode: "warn", demotion: null });
  expect((await audited()).map(({ action }) => action)).toEqual([
    "rule.demoted",
    "rule.demoted",
    "rule.restored",
  ]);
});

test("findings from before an edit do not count against the rule", async () => {
  const { voteDown, shop, standing } = await governed("warn");
  await voteDown(9);
  shop.commit(ruleFile("warn", "Use the request's logger."));
  await voteDown(1);
  expect(await standing()).toMatchObject({ outcomes: { voted_down: 10 }, demotion: null });
});

test("two workers demote a rule once, and the demotion follows a renamed repository", async () => {
  const { offend, db, audited } = await governed("enforce");
  await offend(1);
  const rule = (await listKnownRules(db, SHOP)).find(({ id }) => id === "no-log")!;
  await Promise.all([1, 2].map(() => demoteRule(db, SHOP, rule, { to: "warn", reason: "Noisy." })));
  await moveRepository(db, { from: SHOP, to: "acme/store", actor: "maintainer" });
  expect([await audited(), await listDemotions(db, "acme/store")]).toMatchObject([[{}], [{ to: "warn" }]]);
});

test("each posted finding gets one outcome, and the votes of bots and strangers give none", async () => {
  const { offend, settle, standing, github, shop } = await governed("warn", "maxComments: 6\n");
  Object.assign(shop.collaborators, { "helper[bot]": "write" });
  // Six are posted at once and two when the push makes room. The last is only ever counted.
  const pull = await offend(9);
  const [fixed, silenced, wontfix, liked, disliked, heckled] = threadsOf(pull);
  const quiet = "// tribunal-ignore no-log -- a script\nconsole.log(part2);\n";
  await settle(pull.push({ [fixed!.path]: "log(part1);\n", [silenced!.path]: quiet }));
  await settle(pull.reply(wontfix!, "wontfix"));
  pull.react(liked!, "+1");
  pull.react(disliked!, "-1", { author: "reviewer" });
  pull.react(heckled!, "confused");
  pull.react(heckled!, "-1", { author: "helper[bot]" });
  for (let index = 0; index < MAX_VOTERS; index++) pull.react(heckled!, "-1", { author: `stranger${index}` });
  const before = github.requests.length;
  await settle(pull.merge());

  expect(await standing()).toMatchObject({
    fired: 9,
    posted: 8,
    outcomes: { fixed: 1, silenced: 1, wontfix: 1, voted_up: 1, voted_down: 1, merged_untouched: 3 },
    medianMsToFix: expect.any(Number),
  });
  expect(github.requests.slice(before).filter(({ path }) => path.endsWith("/permission"))).toHaveLength(
    MAX_VOTERS,
  );
});

test("a merged tribunal-ignore comment is followed through a rename until it is removed", async () => {
  const { open, settle, standing, environment } = await governed("warn");
  const merge = async (files: Record<string, string | null>) => settle((await open({ files })).merge());
  const code = "// tribunal-ignore no-log until 2020-01-31 -- the logger is not ready\nconsole.log(1);\n";
  await open({ files: { "src/unmerged.js": code } });
  await merge({ "src/a.js": code });
  await merge({ "src/a.js": null, "src/b.js": code });
  const { stdout } = await tribunal(["rules", "stats", SHOP], { env: environment });
  expect(stdout.match(/Expired.*/g)).toEqual([
    expect.stringContaining("tribunal-ignore in src/b.js, ended 2020-01-31: the logger is not ready"),
  ]);
  await merge({ "src/b.js": "log(1);\n" });
  expect((await standing()).staleSuppressions).toEqual([]);
});
