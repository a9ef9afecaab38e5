import {
  type Fault as Answer,
  type LoggedRequest,
  matches,
  type RequestPattern,
} from "../../test/support/github/faults.ts";
import type { ScriptedAnswer } from "../../test/support/model-server.ts";
import type { Fault, Story } from "./run.ts";

const isRead = ({ method, route }: LoggedRequest) => method === "GET" && route.includes("/pulls/");
const isWrite = ({ isWrite }: LoggedRequest) => isWrite;
const isFetch = ({ path }: LoggedRequest) => path.endsWith("git-upload-pack");
const isOn = ({ pull, repository }: Story, end: string, { method, path }: LoggedRequest) =>
  `${method} ${path}` === end.replace(" ", ` /repos/${repository.fullName}/pulls/${pull?.number}`);

function spoil(name: string, pattern: RequestPattern, answer: Answer): Fault {
  return {
    name,
    inject({ github }, _story, fired) {
      const remove = github.intercept(async (request) => {
        if (!matches(pattern, request)) return;
        remove();
        fired();
        return answer;
      });
    },
  };
}

function spoilModel(name: string, answer: ScriptedAnswer): Fault {
  return {
    name,
    inject({ modelHooks }, _story, fired) {
      modelHooks.add(function hook() {
        modelHooks.delete(hook);
        fired();
        return answer;
      });
    },
  };
}

export const OUTSIDE_FAULTS: Fault[] = [
  spoil("502 after creating a review", "POST /reviews", { answer: 502, after: true }),
  spoil("502 after creating an issue", "POST /issues", { answer: 502, after: true }),
  spoil("502 after creating a check run", "POST /check-runs", { answer: 502, after: true }),
  { ...spoil("502 after commenting", "POST /comments", { answer: 502, after: true }), needs: "command" },
  spoil("a connection dropped before a write", isWrite, { answer: "drop" }),
  spoil("a connection dropped after a write", "POST /reviews", { answer: "drop", after: true }),
  spoil("a connection dropped in mid-answer", isRead, { answer: "cut" }),
  spoil("a connection dropped during a fetch", isFetch, { answer: "drop" }),
  // Too long to sit out, so the job is put back.
  spoil("the primary rate limit", isRead, { answer: "rate-limit", seconds: 12 }),
  spoil("the secondary rate limit", isWrite, { answer: "secondary-limit", seconds: 1 }),
  spoilModel("a model time-out", { hang: true }),
  spoilModel("a model stream that breaks half way", { json: { findings: [] }, drop: true }),
  spoilModel("a model stream that falls silent", { json: { findings: [] }, hang: "mid-stream" }),
  {
    name: "an expired token",
    inject({ github }, _story, fired) {
      const remove = github.intercept((request) => {
        if (!isRead(request)) return;
        remove();
        github.expireTokens();
        fired();
      });
    },
  },
  {
    name: "a force-push during a review",
    inject({ modelHooks }, story, fired) {
      modelHooks.add(function hook({ prompt }) {
        if (!story.pull || !prompt.includes(`/${story.name}/`)) return;
        modelHooks.delete(hook);
        fired();
        return story.push("amend").then(() => undefined);
      });
    },
  },
  {
    name: "a force-push as the review is sent",
    inject({ github }, story, fired) {
      const remove = github.intercept(async (request) => {
        if (!isOn(story, "POST /reviews", request)) return;
        remove();
        await story.push("amend");
        fired();
      });
    },
  },
  {
    name: "a delivery repeated",
    opens: true,
    inject: ({ github, fleet }, story, fired) =>
      fleet.inTurn(async () => {
        const sent = github.deliveries.length;
        await story.open();
        const repeats = await Promise.all([1, 2].map(() => github.redeliver(github.deliveries[sent]!)));
        if (repeats.every(({ status }) => status === 202)) fired();
      }),
  },
  {
    name: "deliveries out of order",
    opens: true,
    inject: ({ github, fleet }, story, fired) =>
      fleet.inTurn(async () => {
        const pull = await story.open({ webhook: "lost" });
        await story.push("push", { webhook: "lost" });
        const held = github.deliveries.filter(({ payload }) => payload.pull_request?.id === pull.id);
        const statuses = [];
        for (const delivery of held.reverse()) statuses.push((await github.redeliver(delivery)).status);
        if (statuses.join() === "202,202") fired();
      }),
  },
  {
    name: "a job that keeps failing",
    needs: "nothing",
    inject({ github }, story, fired) {
      let struck = 0;
      github.intercept((request) => {
        if (!isOn(story, "GET /files", request)) return;
        if (struck++ === 0) fired();
        return { answer: 400 };
      });
    },
  },
];
