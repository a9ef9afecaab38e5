import { expect, test } from "vitest";
import { MAX_INLINE_WAIT_MS } from "../../src/github/api.ts";
import { createComment, listComments } from "../../src/github/comments.ts";
import { createOnce } from "../../src/github/create-once.ts";
import { RateLimitError } from "../../src/github/errors.ts";
import { createIssue } from "../../src/github/issues.ts";
import { getPull, updateDescription } from "../../src/github/pulls.ts";
import { listThreads } from "../../src/github/threads.ts";
import { scene } from "./scene.ts";

test.each([502, "drop", "cut"] as const)(
  "after %s, reads and updates are sent again and a create is not",
  async (answer) => {
    const { github, api, pull, statuses } = await scene();
    for (const call of ["/access_tokens", "GET /pulls/1", "PATCH /pulls/1", "/graphql", "POST /comments"])
      github.fail(call, { answer });
    await updateDescription(api, pull.ref, "New");
    expect(await getPull(api, pull.ref)).toMatchObject({ description: "New" });
    expect(await listThreads(api, pull.ref)).toEqual([]);
    await expect(createComment(api, pull.ref, "Hello")).rejects.toMatchObject({
      status: answer === 502 ? 502 : null,
    });
    expect(statuses("POST .*/comments")).toHaveLength(1);
  },
);

test("retries back off, and end", async () => {
  const { github, api, pull, waits } = await scene();
  github.fail("/pulls/1", { answer: 503, times: Infinity });
  await expect(getPull(api, pull.ref)).rejects.toThrow("503 to GET /repos/acme/shop/pulls/1");
  expect(waits).toEqual([250, 750, 2250]);
});

test("a request that is never answered times out", async () => {
  const { github, api, pull } = await scene({ timeoutMs: 1000 });
  github.fail("POST /comments", { answer: "hang" });
  await expect(createComment(api, pull.ref, "Hello")).rejects.toThrow(/No answer.*timeout/);
});

test.each(["rate-limit", "secondary-limit"] as const)(
  "a short %s is sat out, also by a create",
  async (answer) => {
    const { github, api, pull, waits } = await scene();
    github.fail("POST /comments", { answer, seconds: 8 });
    await createComment(api, pull.ref, "Hello");
    expect(pull.comments).toHaveLength(1);
    expect(waits).toHaveLength(1);
    expect(waits[0]).toBeGreaterThan(5000);
  },
);

test.each([
  ["rate-limit", 1800, 1800],
  ["secondary-limit", MAX_INLINE_WAIT_MS / 1000 + 5, 15],
  ["secondary-limit", undefined, 60],
] as const)(
  "a %s of %s seconds says when to come back, and is no missing permission",
  async (answer, seconds, expected) => {
    const { github, api, pull, waits } = await scene();
    github.fail(/issues|graphql/, { answer, seconds, times: 2 });
    const calls = [
      () => createIssue(api, pull.ref, { title: "Slow", body: "", labels: [] }),
      () => listThreads(api, pull.ref),
    ];
    for (const call of calls) {
      const error: any = await call().catch((thrown) => thrown);
      expect(error).toBeInstanceOf(RateLimitError);
      expect((error.retryAt - Date.now()) / 1000).toBeCloseTo(expected, -1);
    }
    expect(waits).toEqual([]);
  },
);

test("posting too quickly is a rate limit, not a fault in the post", async () => {
  const { github, api, pull } = await scene();
  github.fail("POST /comments", { answer: 422, message: "Validation Failed: was submitted too quickly" });
  await expect(createComment(api, pull.ref, "Hello")).rejects.toThrow(RateLimitError);
});

async function commenting() {
  const setting = await scene();
  const { api, pull, wait } = setting;
  const find = async () =>
    (await listComments(api, pull.ref)).find(({ author, body }) => api.isUs(author) && body === "Once");
  return {
    ...setting,
    post: () => createOnce({ find, create: () => createComment(api, pull.ref, "Once") }, wait),
  };
}

test.each([
  { answer: 502, after: true },
  { answer: 422, after: true },
  { answer: "drop", after: true },
  { answer: "cut" },
  { answer: 502, times: 2 },
  { answer: "drop" },
] as const)("createOnce leaves one post after %o, beside a stranger's copy", async (fault) => {
  const { github, pull, post } = await commenting();
  await pull.comment("Once", { author: "outsider" });
  github.fail("POST /comments", fault);
  const first = await post();
  expect(await post()).toEqual(first);
  expect(pull.comments).toMatchObject([{ author: "outsider" }, { id: first.id }]);
});

test.each([
  [502, 3],
  [422, 1],
  [403, 1],
])("createOnce gives up on a lasting %i after %i attempts", async (answer, attempts) => {
  const { github, post, statuses } = await commenting();
  github.fail("POST /comments", { answer, times: Infinity });
  await expect(post()).rejects.toMatchObject({ status: answer });
  expect(statuses("POST .*/comments")).toHaveLength(attempts);
});

test("createOnce does not post again while it cannot look", async () => {
  const { github, pull, post } = await commenting();
  github.fail("POST /comments", { answer: 502, after: true });
  github.onWrite(() => github.fail("GET /comments", { answer: "rate-limit" }));
  await expect(post()).rejects.toThrow(RateLimitError);
  await post();
  expect(pull.comments).toHaveLength(1);
});

test("a request that waits out a rate limit is not sent again once its job is lost", async () => {
  const { github, api, pull } = await scene();
  const lease = new AbortController();
  github.intercept(({ isWrite }) => {
    if (!isWrite || lease.signal.aborted) return;
    lease.abort(new Error("The lease was lost."));
    return { answer: "secondary-limit", seconds: 1 };
  });
  const route = "POST /repos/acme/shop/issues/1/comments";
  await expect(api.request(route, { body: "Hello" }, { signal: lease.signal })).rejects.toThrow("lease");
  expect(pull.comments).toEqual([]);
});
