import type { FastifyInstance, FastifyRequest } from "fastify";
import type { VNode } from "preact";
import { z } from "zod";
import { notificationHandlers } from "../../jobs/notify/handlers.ts";
import { queryJobsByKinds, type StoredJob } from "../../store/job-lists.ts";
import { JOB_STATES, type JobState } from "../../store/schema.ts";
import { shorten } from "../../text/phrases.ts";
import { Badge, Empty, Section } from "../pages/components.tsx";
import { retryJob } from "../retry-job.ts";
import type { Web } from "../web.ts";
import { ACTOR, Action, finishAction } from "./action.tsx";
import { Pager, Switch } from "./browse.tsx";
import { sendDashboardPage } from "./frame.tsx";
import { readInput, rowId } from "./input.ts";
import type { TonedLabel } from "./labels.ts";
import { Table } from "./table.tsx";
import { sentence, When } from "./values.tsx";

const QUERY = { state: z.enum(JOB_STATES).optional(), jobs: rowId.optional(), deliveries: rowId.optional() };
const ROWS_PER_SECTION = 10;
const STATES: Record<JobState, TonedLabel> = {
  parked: { label: "Failed", tone: "bad" },
  waiting: { label: "Waiting", tone: "plain" },
  running: { label: "Running", tone: "info" },
  done: { label: "Done", tone: "good" },
};
const VIEWS = Object.entries(STATES).map(([state, { label }]) => [label, `/jobs?state=${state}`] as const);

/** All that is shown of a payload: what a delivery is, and where it goes. */
const addressed = z.object({ event: z.string(), host: z.string(), subject: z.string() }).partial();

export function jobsPage(app: FastifyInstance, web: Web): void {
  const outbound = notificationHandlers(web).map(({ kind }) => kind);

  app.get("/jobs", async (request, reply) => {
    const { state, ...cursors } = readInput(QUERY, request.query);
    const query = { state, limit: ROWS_PER_SECTION };
    const jobs = await queryJobsByKinds(web.db, { ...query, cursor: cursors.jobs }, "not in", outbound);
    const deliveries = await queryJobsByKinds(
      web.db,
      { ...query, cursor: cursors.deliveries },
      "in",
      outbound,
    );
    const empty = (what: string, advice: string): VNode => (
      <Empty title={state ? `No ${STATES[state].label.toLowerCase()} ${what}` : `No ${what} yet`}>
        {state ? <a href="/jobs">Show all {what}</a> : advice}
      </Empty>
    );
    return sendDashboardPage(reply, "Jobs", {
      title: "Jobs",
      lead: "A job is tried several times. One that still fails waits here until you retry it.",
      children: (
        <>
          <Switch
            label="State"
            current={state ? STATES[state].label : "All"}
            views={[["All", "/jobs"], ...VIEWS]}
          />
          <Section title="Reviews, events and upkeep">
            <JobTable
              request={request}
              label="Jobs"
              jobs={jobs.items}
              empty={empty(
                "jobs",
                "Each webhook that GitHub sends becomes a job. Open a pull request to see one.",
              )}
            />
            <Pager request={request} next={jobs.nextCursor} parameter="jobs" />
          </Section>
          <Section title="Outbound deliveries">
            <JobTable
              request={request}
              label="Outbound deliveries"
              jobs={deliveries.items}
              empty={empty(
                "deliveries",
                "Set TRIBUNAL_WEBHOOK_URLS for webhooks, or SMTP_HOST and TRIBUNAL_ALERT_EMAIL for mail.",
              )}
            />
            <Pager request={request} next={deliveries.nextCursor} parameter="deliveries" />
          </Section>
        </>
      ),
    });
  });

  app.post("/jobs/:id/retry", async (request, reply) => {
    const { id } = readInput({ id: rowId }, request.params);
    return finishAction(reply, (await retryJob(web, id, ACTOR)) === "retried" ? "jobRetried" : "unchanged");
  });
}

interface JobTableProps {
  request: FastifyRequest;
  label: string;
  jobs: StoredJob[];
  empty: VNode;
}

function JobTable({ request, label, jobs, empty }: JobTableProps): VNode {
  return (
    <Table
      label={label}
      rows={jobs}
      empty={empty}
      columns={[
        { label: "Job", cell: (job) => <Description job={job} /> },
        {
          label: "State",
          kind: "brief",
          cell: ({ state }) => <Badge tone={STATES[state].tone}>{STATES[state].label}</Badge>,
        },
        { label: "Attempts", kind: "figure", cell: ({ attempts }) => attempts },
        { label: "Added", kind: "brief", cell: ({ createdAt }) => <When at={createdAt} /> },
        {
          label: "Retry",
          kind: "action",
          cell: ({ id, state }) =>
            state === "parked" && (
              <Action request={request} to={`/jobs/${id}/retry`} label="Retry" subject={`job ${id}`} />
            ),
        },
      ]}
    />
  );
}

function Description({ job }: { job: StoredJob }): VNode {
  const { event, host, subject } = addressed.safeParse(JSON.parse(job.payload)).data ?? {};
  return (
    <>
      <strong>
        {host ? `${event} to ${host}` : [sentence(job.kind), subject].filter(Boolean).join(": ")}
      </strong>{" "}
      <span class="muted">{job.repository}</span>
      <small>
        Job {job.id} · {shorten(job.key, 60)}
        {job.state === "waiting" && (
          <>
            {" · due "}
            <When at={job.runAt} />
          </>
        )}
      </small>
      {job.error && <pre>{job.error}</pre>}
    </>
  );
}
