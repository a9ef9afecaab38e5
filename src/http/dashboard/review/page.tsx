import type { FastifyInstance } from "fastify";
import type { VNode } from "preact";
import { z } from "zod";
import { isBlocker } from "../../../findings/finding.ts";
import { coverageLine } from "../../../github/render/verdict-text.ts";
import type { Result } from "../../../review/result.ts";
import { getReview, type ReviewRow, resultOf } from "../../../store/reviews.ts";
import { visibleText } from "../../../text/markdown-code.ts";
import { counted, shortSha } from "../../../text/phrases.ts";
import { duration } from "../../../time.ts";
import { Empty, Notice, OutsideLink, Section } from "../../pages/components.tsx";
import type { Web } from "../../web.ts";
import { Refusal } from "../failure.tsx";
import { sendDashboardPage } from "../frame.tsx";
import { readInput } from "../input.ts";
import { VERDICT_LABELS } from "../labels.ts";
import { ReviewBadge, titleOf } from "../reviews.tsx";
import { Table } from "../table.tsx";
import { cost, Figure, number, Prose, When } from "../values.tsx";
import { Findings } from "./findings.tsx";
import { Timeline } from "./timeline.tsx";

export function reviewPage(app: FastifyInstance, { db }: Web): void {
  app.get("/reviews/:id", async (request, reply) => {
    const review = await getReview(db, readInput({ id: z.string() }, request.params).id);
    if (!review)
      throw new Refusal(404, "There is no such review. Old ones are removed after the retention period.");
    return sendDashboardPage(reply, "Reviews", {
      title: titleOf(review),
      lead: <Origin review={review} />,
      tools: review.postUrl && <OutsideLink url={review.postUrl}>Read the posted review</OutsideLink>,
      children: (
        <>
          {review.error && (
            <Notice tone={review.state === "cancelled" ? "plain" : "bad"}>
              <Prose text={review.error} />
            </Notice>
          )}
          {review.result ? (
            <Details review={review} result={resultOf(review)} />
          ) : (
            <NoResult review={review} />
          )}
        </>
      ),
    });
  });
}

function Origin({ review }: { review: ReviewRow }): VNode {
  return (
    <>
      <ReviewBadge review={review} />{" "}
      <OutsideLink url={review.url}>
        {review.repository} #{review.pullNumber}
      </OutsideLink>
      {review.author && ` by ${review.author}`} · <code>{shortSha(review.headSha)}</code> · trigger:{" "}
      {review.trigger} · <When at={review.createdAt} />
    </>
  );
}

function NoResult({ review }: { review: ReviewRow }): VNode {
  if (review.state === "running")
    return <Empty title="Still running">Reload this page to see the result.</Empty>;
  return (
    <Empty title="This review has no result">
      Comment <code>/review</code> on the pull request to start another, or look at the{" "}
      <a href="/jobs">jobs</a>.
    </Empty>
  );
}

function Details({ review, result }: { review: ReviewRow; result: Result }): VNode {
  const { usage, findings, steps } = result;
  return (
    <>
      {result.gaps.map((gap) => (
        <Notice key={gap} tone="warn">
          <Prose text={gap} />
        </Notice>
      ))}
      {result.block && (
        <Notice tone="bad">
          <Prose text={`Blocked, in ${result.block.path}: ${result.block.reason}`} />
        </Notice>
      )}
      {review.verdict !== result.verdict && (
        <Notice>
          The verdict was "{VERDICT_LABELS[result.verdict].label}" until its findings were settled.
        </Notice>
      )}
      <Prose text={result.summary} />
      <dl class="figures">
        <Figure label="Findings" note={counted(findings.filter(isBlocker).length, "blocker")}>
          {number(findings.length)}
        </Figure>
        <Figure label="Time" note={counted(steps.length, "model call")}>
          {duration(result.ms)}
        </Figure>
        <Figure label="Input tokens" note={`${number(usage.cachedTokens)} cached`}>
          {number(usage.inputTokens)}
        </Figure>
        <Figure label="Cost" note={counted(usage.outputTokens, "output token")}>
          {cost(usage.costUsd)}
        </Figure>
      </dl>
      {result.notices.map((notice) => (
        <Notice key={notice} tone="plain">
          <Prose text={notice} />
        </Notice>
      ))}
      <Findings result={result} posted={review.state === "published"} />
      <Timeline result={result} />
      <Section title="Files" note={`${coverageLine(result)}.`}>
        <Table
          label="Files"
          rows={result.files.toSorted((a, b) => Number(b.unread) - Number(a.unread))}
          columns={[
            { label: "File", cell: ({ path }) => <code>{visibleText(path)}</code> },
            {
              label: "Status",
              kind: "wide",
              cell: ({ status, reason }) => [status, reason].filter(Boolean).join(": "),
            },
          ]}
        />
      </Section>
    </>
  );
}
