import type { FastifyInstance } from "fastify";
import { conventionName } from "../../decisions/convention.ts";
import { knownRepositories } from "../../store/known-repositories.ts";
import { queryConventions, removeConventionById } from "../../store/queries/conventions.ts";
import { visibleText } from "../../text/markdown-code.ts";
import { Empty, OutsideLink } from "../pages/components.tsx";
import type { Web } from "../web.ts";
import { ACTOR, Action, finishAction } from "./action.tsx";
import { Filters, PAGE_SIZE, Pager, RepositoryFilter } from "./browse.tsx";
import { MemorySwitch } from "./decisions.tsx";
import { sendDashboardPage } from "./frame.tsx";
import { readInput, repositoryFilter, rowId } from "./input.ts";
import { Table } from "./table.tsx";
import { Prose, When } from "./values.tsx";

const QUERY = { repository: repositoryFilter, cursor: rowId.optional() };

export function conventionsPage(app: FastifyInstance, { db }: Web): void {
  app.get("/conventions", async (request, reply) => {
    const query = readInput(QUERY, request.query);
    const { items, nextCursor } = await queryConventions(db, { ...query, limit: PAGE_SIZE });
    return sendDashboardPage(reply, "Decisions", {
      title: "Conventions",
      lead: "What the team asked Tribunal to keep in mind when it reviews.",
      tools: <MemorySwitch current="Conventions" />,
      children: (
        <>
          <Filters>
            <RepositoryFilter known={await knownRepositories(db)} chosen={query.repository} />
          </Filters>
          <Table
            label="Conventions"
            rows={items}
            empty={
              <Empty title="No conventions yet">
                Comment <code>/tribunal remember Money is always in cents</code> on a pull request to add one.
              </Empty>
            }
            columns={[
              {
                label: "Convention",
                cell: ({ id, text, repository, path }) => (
                  <>
                    <Prose text={text} />
                    <small>
                      {conventionName(id)} · {repository} · {visibleText(path ?? "all files")}
                    </small>
                  </>
                ),
              },
              {
                label: "By",
                kind: "name",
                cell: ({ createdBy, createdAt, url }) => (
                  <>
                    {createdBy}
                    <small>
                      <OutsideLink url={url}>in a comment</OutsideLink>, <When at={createdAt} />
                    </small>
                  </>
                ),
              },
              {
                label: "Remove",
                kind: "action",
                cell: ({ id, text }) => (
                  <Action
                    request={request}
                    to={`/conventions/${id}/remove`}
                    label="Remove"
                    subject={visibleText(text)}
                    confirm="Remove this convention? Later reviews will not know of it."
                  />
                ),
              },
            ]}
          />
          <Pager request={request} next={nextCursor} />
        </>
      ),
    });
  });

  app.post("/conventions/:id/remove", async (request, reply) => {
    const { id } = readInput({ id: rowId }, request.params);
    return finishAction(
      reply,
      (await removeConventionById(db, id, ACTOR)) ? "conventionRemoved" : "unchanged",
    );
  });
}
