import type { FastifyInstance } from "fastify";
import { knownRepositories } from "../../store/known-repositories.ts";
import { queryAudit } from "../../store/queries/audit.ts";
import { visibleText } from "../../text/markdown-code.ts";
import { Empty, Field } from "../pages/components.tsx";
import type { Web } from "../web.ts";
import { Filters, isFiltered, NoMatch, PAGE_SIZE, Pager, RepositoryFilter } from "./browse.tsx";
import { sendDashboardPage } from "./frame.tsx";
import { filterText, readInput, repositoryFilter, rowId } from "./input.ts";
import { Table } from "./table.tsx";
import { sentence, When } from "./values.tsx";

const QUERY = { repository: repositoryFilter, actor: filterText, cursor: rowId.optional() };

export function auditPage(app: FastifyInstance, { db }: Web): void {
  app.get("/audit", async (request, reply) => {
    const query = readInput(QUERY, request.query);
    const { items, nextCursor } = await queryAudit(db, { ...query, limit: PAGE_SIZE });
    const nothing = (
      <Empty title="Nothing has happened yet">Reply to a finding, and the decision appears here.</Empty>
    );
    return sendDashboardPage(reply, "Audit", {
      title: "Audit trail",
      lead: "Who changed what Tribunal remembers, and what was done with the admin token.",
      children: (
        <>
          <Filters>
            <RepositoryFilter known={await knownRepositories(db)} chosen={query.repository} />
            <Field label="By" name="actor" value={query.actor} placeholder="A login" />
          </Filters>
          <Table
            label="Audit trail"
            rows={items}
            empty={isFiltered(query) ? <NoMatch path="/audit" /> : nothing}
            columns={[
              {
                label: "What",
                cell: ({ action, detail }) => (
                  <>
                    <strong>{sentence(action)}</strong>
                    <small>{visibleText(detail)}</small>
                  </>
                ),
              },
              { label: "Repository", kind: "name", cell: ({ repository }) => repository },
              { label: "By", kind: "name", cell: ({ actor }) => actor },
              { label: "When", kind: "brief", cell: ({ createdAt }) => <When at={createdAt} /> },
            ]}
          />
          <Pager request={request} next={nextCursor} />
        </>
      ),
    });
  });
}
