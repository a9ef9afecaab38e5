import type { FastifyReply } from "fastify";
import { type Page, sendPage } from "../pages/page.tsx";
import { Action, takeOutcome } from "./action.tsx";

const TABS = {
  Overview: "/",
  Reviews: "/reviews",
  Decisions: "/decisions",
  Rules: "/rules",
  Jobs: "/jobs",
  Audit: "/audit",
};

/** A page for someone who is signed in. */
export function sendDashboardPage(
  reply: FastifyReply,
  tab: keyof typeof TABS,
  page: Omit<Page, "navigation">,
): FastifyReply {
  return sendPage(reply, {
    ...page,
    navigation: (
      <>
        <nav aria-label="Main">
          {Object.entries(TABS).map(([name, path]) => (
            <a key={name} href={path} aria-current={name === tab ? "page" : undefined}>
              {name}
            </a>
          ))}
        </nav>
        <Action request={reply.request} to="/logout" label="Sign out" />
      </>
    ),
    children: (
      <>
        {takeOutcome(reply)}
        {page.children}
      </>
    ),
  });
}
