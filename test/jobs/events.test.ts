import * as fc from "fast-check";
import { expect, test } from "vitest";
import { EVENT_JOB } from "../../src/jobs/events/event.ts";
import { readDelivery } from "../../src/jobs/events/read-delivery.ts";
import { EXAMPLES, example } from "../support/webhooks.ts";

const read = (name, body, owners: string[] = []): any => readDelivery({ id: "delivery", name, body }, owners);

function commentOnPullRequest(text: string) {
  const body = example("issue_comment", "created");
  body.issue.pull_request = { url: "" };
  body.comment.body = text;
  return body;
}

test("every published payload is ignored or becomes a small, valid job", () => {
  const accepted = new Set();
  for (const { name, body } of EXAMPLES) {
    const { job, malformed } = read(name, body);
    expect(malformed, `${name}.${body.action}`).toBeUndefined();
    if (!job) continue;
    accepted.add(`${name}.${body.action ?? ""}`);
    expect(EVENT_JOB.payload.parse(job.payload)).toEqual(job.payload);
    expect(JSON.stringify(job.payload).length).toBeLessThan(600);
  }
  const actions = {
    pull_request: "opened reopened ready_for_review synchronize closed labeled unlabeled",
    pull_request_review_thread: "resolved unresolved",
    check_run: "rerequested",
    check_suite: "rerequested",
    installation: "created deleted",
    installation_repositories: "removed",
    repository: "renamed transferred",
    ping: "",
  };
  const expected = Object.entries(actions).flatMap(([name, all]) =>
    all.split(" ").map((one) => `${name}.${one}`),
  );
  expect(accepted).toEqual(new Set(expected));
});

test("a pull request's job has its delivery, lane and tenant", () => {
  const body = { ...example("pull_request", "closed"), installation: { id: 7 } };
  body.pull_request.merged = true;
  const repository = body.repository.full_name;
  expect(read("pull_request", body).job).toMatchObject({
    kind: "event",
    key: "delivery",
    lane: `events:${repository}#${body.number}`,
    tenant: { installationId: 7, repository },
    payload: { type: "pull_request", action: "closed", headSha: body.pull_request.head.sha },
  });
});

test("a comment counts only on a pull request, with a command, from a person", () => {
  for (const text of ["/review", "Please\r\n/REVIEW", "/Tribunal help"]) {
    expect(read("issue_comment", commentOnPullRequest(text)).job.payload.comment.body).toBe(text);
  }
  const command = commentOnPullRequest("/review");
  for (const body of [
    commentOnPullRequest("looks good"),
    { ...command, issue: { number: 1 } },
    { ...command, action: "edited" },
    { ...command, sender: { login: "tribunal[bot]", type: "Bot" } },
  ]) {
    expect(read("issue_comment", body)).toHaveProperty("ignored");
  }
});

test("a reply and a resolved thread are events, and a bot's reply is none", () => {
  const reply = example("pull_request_review_comment", "created");
  reply.comment.in_reply_to_id = 41;
  expect(read("pull_request_review_comment", reply).job.payload).toMatchObject({
    type: "reply",
    comment: { id: reply.comment.id, url: reply.comment.html_url },
  });
  reply.comment.user.type = "Bot";
  expect(read("pull_request_review_comment", reply)).toHaveProperty("ignored");

  const body = example("pull_request_review_thread", "resolved");
  body.thread = { node_id: "PRRT_1" };
  expect(read("pull_request_review_thread", body).job.payload).toMatchObject({
    threadNodeId: "PRRT_1",
  });
});

test("a re-run keeps the external id and the commit", () => {
  const body = example("check_run", "rerequested");
  body.check_run = { external_id: "review-1", head_sha: "abc", pull_requests: [{ number: 3 }] };
  expect(read("check_run", body).job.payload).toMatchObject({
    externalId: "review-1",
    headSha: "abc",
    pullNumbers: [3],
  });
});

test.each([
  ["renamed", { repository: { name: { from: "store" } } }, "acme/store"],
  ["transferred", { owner: { from: { user: { login: "maintainer" } } } }, "maintainer/shop"],
  ["transferred", { owner: { from: { organization: { login: "labs" } } } }, "labs/shop"],
])("a %s repository carries its previous name", (action, changes, previousRepository) => {
  const body = { ...example("repository", action), repository: { full_name: "acme/shop" }, changes };
  expect(read("repository", body).job.payload).toMatchObject({ repository: "acme/shop", previousRepository });
});

test("only allowed owners are heard, in any letter case", () => {
  const opened = { ...example("pull_request", "opened"), repository: { full_name: "Acme/shop" } };
  expect(read("pull_request", opened, ["labs", "ACME"])).toHaveProperty("job");
  expect(read("pull_request", opened, ["acme-labs"]).ignored).toMatch(/TRIBUNAL_ALLOWED_OWNERS/);
  expect(read("installation", example("installation", "created"), ["acme"])).toHaveProperty("ignored");
  expect(read("ping", example("ping"), ["acme"])).toHaveProperty("job");
});

test("a field of any other shape never throws, and never makes an invalid job", async () => {
  const wanted = EXAMPLES.filter(({ name, body }) => read(name, body).job);
  await fc.assert(
    fc.property(fc.nat(wanted.length - 1), fc.nat(), fc.jsonValue(), (index, field, value) => {
      const { name, body } = wanted[index];
      const fields = Object.keys(body);
      const { job } = read(name, { ...body, [fields[field % fields.length]]: value });
      expect(job && EVENT_JOB.payload.safeParse(job.payload).error).toBeUndefined();
    }),
  );
});
