import type { FastifyInstance, FastifyRequest } from "fastify";
import type { VNode } from "preact";
import { z } from "zod";
import type { Demotion } from "../../../rules/governance/stages.ts";
import type { Stats } from "../../../rules/governance/stats.ts";
import { knownRepositories } from "../../../store/known-repositories.ts";
import { queryReviews } from "../../../store/queries/reviews.ts";
import { undoDemotion } from "../../../store/rule-states.ts";
import { repositoryStats } from "../../../store/rule-stats.ts";
import { Empty, Section, Select } from "../../pages/components.tsx";
import type { Web } from "../../web.ts";
import { ACTOR, Action, finishAction } from "../action.tsx";
import { Filters, repositoryOptions } from "../browse.tsx";
import { sendDashboardPage } from "../frame.tsx";
import { readInput, repositoryFilter } from "../input.ts";
import { NoReviews } from "../reviews.tsx";
import { When } from "../values.tsx";
import { Standings } from "./standings.tsx";
import { Suppressions } from "./suppressions.tsx";

const RULE = { repository: z.string().toLowerCase(), rule: z.string() };

export function rulesPage(app: FastifyInstance, { db }: Web): void {
  app.get("/rules", async (request, reply) => {
    const query = readInput({ repository: repositoryFilter }, request.query);
    const known = await knownRepositories(db);
    const repository =
      query.repository ?? (await queryReviews(db, { limit: 1 })).items[0]?.repository ?? known[0];
    return sendDashboardPage(reply, "Rules", {
      title: "Rules and personas",
      lead: "What became of their findings. A rate shows its sample and its 95% interval. Fix time is the median.",
      tools: repository && (
        <Filters>
          <Select
            label="Repository"
            name="repository"
            value={repository}
            options={repositoryOptions(known, repository)}
          />
        </Filters>
      ),
      children: repository ? (
        <Report request={request} repository={repository} stats={await repositoryStats(db, repository)} />
      ) : (
        <NoReviews />
      ),
    });
  });

  app.post("/rules/restore", async (request, reply) => {
    const { repository, rule } = readInput(RULE, request.query);
    const undone = await undoDemotion(db, { repository, actor: ACTOR }, rule);
    return finishAction(reply, undone ? "demotionUndone" : "unchanged");
  });
}

interface Scope {
  request: FastifyRequest;
  repository: string;
}

function Report({ stats: { rules, personas }, ...scope }: Scope & { stats: Stats }): VNode {
  const demotions = rules.flatMap(({ demotion }) => demotion ?? []);
  const noRules = (
    <Empty title="No rules yet">
      Add one under <code>.tribunal/rules/</code>, or let <code>tribunal rules mine</code> find some in the
      repository's history. A built-in rule appears once it has fired.
    </Empty>
  );
  const noPersonas = <Empty title="No findings yet">A persona appears once it has reported something.</Empty>;
  return (
    <>
      {demotions.map((demotion) => (
        <Demoted key={demotion.ruleId} demotion={demotion} {...scope} />
      ))}
      <Section title="Rules">
        <Standings noun="Rule" standings={rules} empty={noRules} />
      </Section>
      <Section title="Personas">
        <Standings noun="Persona" standings={personas} empty={noPersonas} />
      </Section>
      <Suppressions request={scope.request} standings={[...rules, ...personas]} />
    </>
  );
}

function Demoted({ request, repository, demotion }: Scope & { demotion: Demotion }): VNode {
  const { ruleId, from, to, reason, at } = demotion;
  return (
    <div class="notice warn row spread">
      <p>
        <strong>
          {ruleId} was demoted from {from} to {to} <When at={at} />.
        </strong>
        <br />
        {reason}
      </p>
      <Action
        request={request}
        to={`/rules/restore?${new URLSearchParams({ repository, rule: ruleId })}`}
        label="Undo"
        subject={`demotion of ${ruleId}`}
      />
    </div>
  );
}
