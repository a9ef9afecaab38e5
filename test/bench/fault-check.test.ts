import { expect, test } from "vitest";
import { flagged, flagMarkedLines } from "../../bench/faults/changes.ts";
import { violationsIn } from "../../bench/faults/check.ts";
import { startTribunal } from "../support/tribunal.ts";

const repeat = (posts) => posts.push(posts.at(-1));

test("the fault run's check passes a sound repository, and names each way of spoiling it", async () => {
  const { open, settle, shop } = await startTribunal({
    script: { logic: flagMarkedLines, security: flagMarkedLines },
  });
  const pull = await open({ files: { ...flagged("blocker", "a"), ...flagged("observation", "a") } });
  await settle(pull.comment("/tribunal help"));
  expect(violationsIn(shop)).toEqual([]);

  const spoilings = {
    "a review twice": ({ reviews }) => repeat(reviews),
    "an inline comment twice": ({ reviewComments }) => repeat(reviewComments),
    "a comment twice": ({ comments }) => repeat(comments),
    "an issue twice": ({ repository }) => repeat(repository.issues),
    "is in progress": ({ repository }) => Object.assign(repository.checkRuns[0], { status: "in_progress" }),
    "neither a review nor": (copy) => Object.assign(copy, { headSha: "0".repeat(40) }),
    "no comment on": ({ reviewComments }) => reviewComments.splice(0),
    "no issue for": ({ repository }) => repository.issues.pop(),
    "has no answer": ({ comments }) => comments.pop(),
  };
  for (const [violation, spoil] of Object.entries(spoilings)) {
    const repository = JSON.parse(
      JSON.stringify(shop, (key, value) => (key === "repository" ? undefined : value)),
    );
    spoil(Object.assign(repository.pulls[0], { repository }));
    expect(violationsIn(repository)).toEqual([expect.stringContaining(violation)]);
  }
});
