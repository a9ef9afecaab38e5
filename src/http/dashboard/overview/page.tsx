import type { FastifyInstance } from "fastify";
import { z } from "zod";
import { countParkedJobs } from "../../../store/job-lists.ts";
import { knownRepositories } from "../../../store/known-repositories.ts";
import { queryReviews } from "../../../store/queries/reviews.ts";
import { reviewTotals } from "../../../store/review-totals.ts";
import { counted } from "../../../text/phrases.ts";
import { DAY_MS } from "../../../time.ts";
import { Empty, Notice, Section, Select } from "../../pages/components.tsx";
import type { Web } from "../../web.ts";
import { Filters, RepositoryFilter } from "../browse.tsx";
import { sendDashboardPage } from "../frame.tsx";
import { readInput, repositoryFilter } from "../input.ts";
import { NoReviews, ReviewTable } from "../reviews.tsx";
import { day } from "../values.tsx";
import { summarise } from "./summary.ts";
import { Headlines, Trends } from "./trends.tsx";

const PERIODS = ["7", "30", "90"] as const;
const QUERY = { days: z.enum(PERIODS).default("30"), repository: repositoryFilter };
const LATEST = 5;

export function overviewPage(app: FastifyInstance, { db }: Web): void {
  app.get("/", async (request, reply) => {
    const { days: period, repository } = readInput(QUERY, request.query);
    const length = Number(period);
    const firstDay = Math.floor(Date.now() / DAY_MS) - length + 1;
    const [totals, latest, parked, known] = await Promise.all([
      reviewTotals(db, firstDay * DAY_MS, repository),
      queryReviews(db, { repository, limit: LATEST }),
      countParkedJobs(db),
      knownRepositories(db),
    ]);
    const all = summarise(totals);
    const days = Array.from({ length }, (_, offset) => ({
      label: day((firstDay + offset) * DAY_MS),
      ...summarise(totals.filter((row) => row.day === firstDay + offset)),
    }));
    const periods = PERIODS.map((count) => [count, `${count} days`] as const);

    return sendDashboardPage(reply, "Overview", {
      title: "Overview",
      tools: known.length > 0 && (
        <Filters>
          <RepositoryFilter known={known} chosen={repository} />
          <Select label="Period" name="days" value={period} options={periods} />
        </Filters>
      ),
      children: (
        <>
          {parked > 0 && (
            <Notice tone="warn">
              {counted(parked, "job")} failed and will not run again without you.{" "}
              <a href="/jobs?state=parked">See why, and retry</a>.
            </Notice>
          )}
          {all.reviews > 0 && (
            <div class="stack loose">
              <Headlines all={all} />
              <Trends all={all} days={days} />
            </div>
          )}
          {all.reviews === 0 && latest.items.length > 0 && (
            <Empty title={`No reviews in the last ${period} days`}>
              If pull requests were opened in that time, <code>tribunal doctor</code> says why they did not
              arrive.
            </Empty>
          )}
          <Section title="Latest reviews">
            <ReviewTable reviews={latest.items} empty={<NoReviews />} />
          </Section>
        </>
      ),
    });
  });
}
