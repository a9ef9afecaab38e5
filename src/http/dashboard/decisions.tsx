import type { FastifyInstance, FastifyRequest } from "fastify";
import type { VNode } from "preact";
import { z } from "zod";
import { DECISION_TYPES, type Decision, hasExpired } from "../../decisions/decision.ts";
import { CATEGORIES } from "../../findings/finding.ts";
import { knownRepositories } from "../../store/known-repositories.ts";
import { queryDecisions, removeDecisionById } from "../../store/queries/decisions.ts";
import { visibleText } from "../../text/markdown-code.ts";
import { Badge, Empty, Field, OutsideLink, Select } from "../pages/components.tsx";
import type { Web } from "../web.ts";
import { ACTOR, Action, finishAction } from "./action.tsx";
import { Filters, isFiltered, NoMatch, PAGE_SIZE, Pager, RepositoryFilter, Switch } from "./browse.tsx";
import { sendDashboardPage } from "./frame.tsx";
import { filterText, readInput, repositoryFilter, rowId } from "./input.ts";
import { DECISION_LABELS } from "./labels.ts";
import { Table } from "./table.tsx";
import { Prose, When, Words } from "./values.tsx";

const QUERY = {
  search: filterText,
  repository: repositoryFilter,
  type: z.enum(DECISION_TYPES).optional(),
  category: z.enum(CATEGORIES).optional(),
  cursor: rowId.optional(),
};

export function decisionsPage(app: FastifyInstance, { db }: Web): void {
  app.get("/decisions", async (request, reply) => {
    const query = readInput(QUERY, request.query);
    const { items, nextCursor } = await queryDecisions(db, { ...query, limit: PAGE_SIZE });
    const types = DECISION_TYPES.map((type) => [type, DECISION_LABELS[type].label] as const);
    const categories = CATEGORIES.map((category) => [category, category] as const);
    const nothing = (
      <Empty title="No decisions yet">
        Reply <code>resolved</code>, <code>false positive</code> or <code>wontfix</code> to one of Tribunal's
        comments, and it remembers.
      </Empty>
    );
    return sendDashboardPage(reply, "Decisions", {
      title: "Decisions",
      lead: "Findings that the team has settled, so that they are not raised again.",
      tools: <MemorySwitch current="Decisions" />,
      children: (
        <>
          <Filters>
            <Field
              label="Search"
              name="search"
              type="search"
              value={query.search}
              placeholder="Title, path, reason, login"
            />
            <RepositoryFilter known={await knownRepositories(db)} chosen={query.repository} />
            <Select label="Decision" name="type" value={query.type} options={[["", "All"], ...types]} />
            <Select
              label="Category"
              name="category"
              value={query.category}
              options={[["", "All"], ...categories]}
            />
          </Filters>
          <DecisionTable
            request={request}
            decisions={items}
            empty={isFiltered(query) ? <NoMatch path="/decisions" /> : nothing}
          />
          <Pager request={request} next={nextCursor} />
        </>
      ),
    });
  });

  app.post("/decisions/:id/remove", async (request, reply) => {
    const { id } = readInput({ id: rowId }, request.params);
    return finishAction(reply, (await removeDecisionById(db, id, ACTOR)) ? "decisionRemoved" : "unchanged");
  });
}

export function MemorySwitch({ current }: { current: "Decisions" | "Conventions" }): VNode {
  return (
    <Switch
      label="What Tribunal remembers"
      current={current}
      views={[
        ["Decisions", "/decisions"],
        ["Conventions", "/conventions"],
      ]}
    />
  );
}

interface DecisionTableProps {
  request: FastifyRequest;
  decisions: Decision[];
  empty: VNode;
}

function DecisionTable({ request, decisions, empty }: DecisionTableProps): VNode {
  return (
    <Table
      label="Decisions"
      rows={decisions}
      empty={empty}
      columns={[
        {
          label: "Finding",
          cell: ({ finding, repository, path, reason }) => (
            <>
              <strong>
                <Words text={finding.title} />
              </strong>
              <small>
                {repository} · {visibleText(path)} · {finding.ruleId ?? finding.category}
              </small>
              <blockquote>
                <Prose text={reason} />
              </blockquote>
            </>
          ),
        },
        { label: "Decision", kind: "brief", cell: (decision) => <Ruling decision={decision} /> },
        {
          label: "By",
          kind: "name",
          cell: ({ decidedBy, decidedAt, url, pullNumber }) => (
            <>
              {decidedBy}
              <small>
                <OutsideLink url={url}>on #{pullNumber}</OutsideLink>, <When at={decidedAt} />
              </small>
            </>
          ),
        },
        {
          label: "Remove",
          kind: "action",
          cell: ({ id, finding }) => (
            <RemoveDecision request={request} id={id} subject={visibleText(finding.title)} />
          ),
        },
      ]}
    />
  );
}

export function RemoveDecision({
  id,
  ...action
}: {
  request: FastifyRequest;
  id: number;
  subject: string;
}): VNode {
  const confirm = "Remove this decision? Later reviews can report the finding again.";
  return <Action {...action} to={`/decisions/${id}/remove`} label="Remove" confirm={confirm} />;
}

function Ruling({ decision }: { decision: Decision }): VNode {
  const { label, tone } = DECISION_LABELS[decision.type];
  return (
    <>
      <Badge tone={tone}>{label}</Badge>
      {decision.expiresAt && (
        <small>
          {hasExpired(decision, new Date()) ? "Expired" : "Expires"} <When at={decision.expiresAt} />
        </small>
      )}
    </>
  );
}
