import type { FastifyInstance } from "fastify";
import { pageDefaults } from "../pages/defaults.ts";
import type { Web } from "../web.ts";
import { auditPage } from "./audit.tsx";
import { conventionsPage } from "./conventions.tsx";
import { decisionsPage } from "./decisions.tsx";
import { sendFailure } from "./failure.tsx";
import { requireSession } from "./guard.ts";
import { jobsPage } from "./jobs.tsx";
import { loginPage, logoutRoute } from "./login.tsx";
import { overviewPage } from "./overview/page.tsx";
import { reviewPage } from "./review/page.tsx";
import { reviewsPage } from "./reviews.tsx";
import { rulesPage } from "./rules/page.tsx";

const GUARDED = [
  overviewPage,
  reviewsPage,
  reviewPage,
  decisionsPage,
  conventionsPage,
  rulesPage,
  jobsPage,
  auditPage,
  logoutRoute,
];

export async function dashboardRoutes(app: FastifyInstance, web: Web): Promise<void> {
  await pageDefaults(app);
  app.setErrorHandler(sendFailure);
  loginPage(app, web);
  app.register(async (guarded) => {
    requireSession(guarded, web);
    for (const addRoutes of GUARDED) addRoutes(guarded, web);
  });
}
