import type { FastifyReply } from "fastify";
import type { ComponentChildren, VNode } from "preact";
import { renderToString } from "preact-render-to-string";
import { STYLESHEET } from "./stylesheet.ts";

const SCALES = "M12 4v16M8 20h8M5 7h14M5 7l-3 7a3 2.5 0 0 0 6 0zM19 7l-3 7a3 2.5 0 0 0 6 0z";
const ICON = `data:image/svg+xml,${encodeURIComponent(
  `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24" fill="none" stroke="#5b74d6" stroke-width="2" stroke-linejoin="round"><path d="${SCALES}"/></svg>`,
)}`;

export interface Page {
  /** The page's heading, and its name in the browser's tab. */
  title: string;
  /** A line under the heading. */
  lead?: ComponentChildren;
  /** Stands beside the heading. */
  tools?: ComponentChildren;
  children: ComponentChildren;
  /** Stands beside the product's name. A page without it is one narrow column, for a form. */
  navigation?: ComponentChildren;
}

/** Set another status than 200 on the reply first. */
export function sendPage(reply: FastifyReply, page: Page): FastifyReply {
  return reply
    .type("text/html; charset=utf-8")
    .send(`<!doctype html>${renderToString(<Document {...page} />)}`);
}

function Document({ title, lead, tools, children, navigation }: Page): VNode {
  return (
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>{`${title} · Tribunal`}</title>
        <link rel="icon" href={ICON} />
        <style dangerouslySetInnerHTML={{ __html: STYLESHEET }} />
      </head>
      <body class={navigation ? undefined : "narrow"}>
        <header class="masthead">
          <a class="skip" href="#main">
            Skip to content
          </a>
          <span class="brand">
            <svg viewBox="0 0 24 24" aria-hidden="true">
              <path d={SCALES} />
            </svg>
            Tribunal
          </span>
          {navigation}
        </header>
        <main id="main">
          <div class="heading">
            <div>
              <h1>{title}</h1>
              {lead && <p>{lead}</p>}
            </div>
            {tools}
          </div>
          {children}
        </main>
      </body>
    </html>
  );
}
