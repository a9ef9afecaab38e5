import { getPull } from "../../github/pulls.ts";
import { type AnswerStore, rememberAnswers } from "../../models/remembering.ts";
import { newReviewId } from "../../review/review-id.ts";
import { answerStore } from "../../store/model-answers.ts";
import { sanitizeLine } from "../../text/markdown.ts";
import { type JobHandler, jobHandler } from "../job.ts";
import { openPullContext, type PullContext } from "../pull-context.ts";
import { withBudget } from "../review/budget.ts";
import { withRepository } from "../review/open-repository.ts";
import { gatherRequest } from "../review/request.ts";
import { patiently, type Services } from "../services.ts";
import { openQuestion } from "./ask.ts";
import { openDescribe } from "./describe.ts";
import { openImprove } from "./improve.ts";
import { type AssistName, assistKind, type OpenTask, type Task } from "./task.ts";

const ASSISTS: { name: AssistName; goal: string; open: OpenTask }[] = [
  { name: "describe", goal: "describe this pull request", open: openDescribe },
  { name: "improve", goal: "suggest improvements", open: openImprove },
  { name: "ask", goal: "answer this question", open: openQuestion },
];

export function assistHandlers({ runtime }: Services): JobHandler[] {
  return ASSISTS.map(({ name, goal, open }) => {
    const apology = (reason: string): string => `Tribunal could not ${goal}. ${reason}`;
    return jobHandler(assistKind(name), {
      pool: "reviews",
      run: patiently(async ({ payload, key, signal }) => {
        const context = await openPullContext(await runtime(), payload, signal);
        const task = await open(context, payload.commentId);
        const obstacle = task && (await perform(name, task, context, `${name}:${key}`));
        if (obstacle) await task.tell(apology(obstacle));
      }),
      onParked: patiently(async ({ payload, signal, error }) => {
        const task = await open(await openPullContext(await runtime(), payload, signal), payload.commentId);
        await task?.tell(apology(`The last error: ${sanitizeLine(error)}`));
      }),
    });
  });
}

/** Gives the reason if the task could not be done. */
async function perform(
  name: AssistName,
  task: Task,
  context: PullContext,
  job: string,
): Promise<string | null> {
  const pull = await getPull(context.api, context.ref);
  // A question about merged code is still worth an answer.
  if (pull.state !== "open" && name !== "ask") return `It is ${pull.state}.`;
  return withRepository(context, pull, {}, async (repository) => {
    if (!repository.config.settings.commands[name].enabled)
      return `That is switched off for this repository (\`commands.${name}.enabled\`).`;
    const team = context.runtime.models;
    if (!team)
      return "No model is configured. Set `ANTHROPIC_API_KEY`, `OPENAI_API_KEY` or `TRIBUNAL_MODEL`.";
    const request = await gatherRequest(context, pull, repository, { reviewId: newReviewId(job) });
    const models = rememberAnswers(team, answersOf(job, context));
    return withBudget(context, (budget) => task.run({ ...request, models, budget }, pull));
  });
}

/** Another attempt at a job pays for no answer twice, while a person who asks again gets a new one. */
function answersOf(job: string, { db, key }: PullContext): AnswerStore {
  const store = answerStore(db, key);
  return {
    get: (hash) => store.get(`${job}:${hash}`),
    put: (hash, answer) => store.put(`${job}:${hash}`, answer),
  };
}
