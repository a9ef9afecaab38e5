import { messageOf, UsageError } from "../errors.ts";
import { hasStatus } from "../github/errors.ts";
import { getPull } from "../github/pulls.ts";
import { fullName, parsePullUrl } from "../github/refs.ts";
import { readGitHubHost } from "../github/settings.ts";
import { openPullContext, type PullContext } from "../jobs/pull-context.ts";
import { createRuntime } from "../jobs/runtime.ts";
import { createRedactor } from "../redaction.ts";
import { type FoundDatabase, type Persistence, withStore, withStoredSettings } from "./store.ts";

/** Runs `work` on the pull request at `url`, as the service's jobs would. */
export async function withPullRequest<Value>(
  url: string,
  database: FoundDatabase,
  persistence: Persistence,
  work: (context: PullContext) => Promise<Value>,
): Promise<Value> {
  const environment = await withStoredSettings(database);
  const ref = parsePullUrl(url, readGitHubHost(environment));
  return withStore(database, persistence, async (store) => {
    const runtime = await createRuntime(environment, store, {
      queue: null,
      warn: (message) => console.error(`tribunal: ${message}`),
    });
    const target = { repository: fullName(ref), pullNumber: ref.number, installationId: null };
    const open = async (): Promise<PullContext> => {
      const context = await openPullContext(runtime, target, new AbortController().signal);
      await getPull(context.api, ref);
      return context;
    };
    try {
      return await work(await open().catch(explainRefusal));
    } catch (error) {
      // The message can quote another server's answer, and goes on to a CI log or a job summary.
      const message = createRedactor(environment).redact(messageOf(error));
      throw error instanceof UsageError ? new UsageError(message) : new Error(message);
    }
  });
}

function explainRefusal(error: unknown): never {
  if (hasStatus(error, 404)) {
    throw new UsageError(
      "GitHub has no such pull request, or these credentials cannot see it. Check the URL and GITHUB_TOKEN.",
    );
  }
  throw hasStatus(error, 401, 403) ? new UsageError(error.message) : error;
}
