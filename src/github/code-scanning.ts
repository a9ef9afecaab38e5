import { z } from "zod";
import type { GitHubApi } from "./api.ts";
import { call } from "./calls.ts";
import { onStatus } from "./errors.ts";
import { inRepository, type PullRef } from "./refs.ts";

const ANALYSES = "/repos/{owner}/{repo}/code-scanning/analyses";

const analysisSchema = z.object({
  id: z.number(),
  commit_sha: z.string(),
  category: z.string().default(""),
  results_count: z.number(),
  tool: z.object({ name: z.string() }),
});

type Analysis = z.output<typeof analysisSchema>;

export interface CodeScanningReport {
  tool: string;
  sarif: Uint8Array;
}

/**
 * Each tool's newest results for this head; those for an earlier push are left out, since their lines have moved.
 * Null where code scanning is off, closed to us, or has nothing for the pull request.
 */
export async function getCodeScanningReports(
  api: GitHubApi,
  ref: PullRef,
  headSha: string,
): Promise<CodeScanningReport[] | null> {
  const [onHead, onMerge] = await Promise.all([
    listAnalyses(api, ref, "head"),
    listAnalyses(api, ref, "merge"),
  ]);
  if (!onHead && !onMerge) return null;
  const current = [
    ...(onHead ?? []).filter(({ commit_sha }) => commit_sha === headSha),
    ...(await ofMergeWith(api, ref, headSha, onMerge ?? [])),
  ];
  const groups = Map.groupBy(current, ({ tool, category }) => `${tool.name}\0${category}`);
  const newest = [...groups.values()].flatMap(([first]) => (first?.results_count ? [first] : []));
  return Promise.all(
    newest.map(async ({ id, tool }) => ({ tool: tool.name, sarif: await download(api, ref, id) })),
  );
}

// Newest first, so one page holds those of the current head.
function listAnalyses(api: GitHubApi, ref: PullRef, end: "head" | "merge"): Promise<Analysis[] | null> {
  const parameters = { ...inRepository(ref), ref: `refs/pull/${ref.number}/${end}`, per_page: 100 };
  return call(api, `GET ${ANALYSES}`, parameters, z.array(analysisSchema)).catch(onStatus([403, 404], null));
}

// A workflow on `pull_request` analyses GitHub's trial merge, which has the head as a parent.
async function ofMergeWith(
  api: GitHubApi,
  ref: PullRef,
  headSha: string,
  analyses: Analysis[],
): Promise<Analysis[]> {
  const sha = analyses[0]?.commit_sha;
  if (!sha) return [];
  const schema = z.object({ parents: z.array(z.object({ sha: z.string() })) });
  const route = "GET /repos/{owner}/{repo}/git/commits/{sha}";
  const commit = await call(api, route, { ...inRepository(ref), sha }, schema).catch(onStatus([404], null));
  const isCurrent = sha === headSha || commit?.parents.some((parent) => parent.sha === headSha);
  return isCurrent ? analyses.filter(({ commit_sha }) => commit_sha === sha) : [];
}

async function download(api: GitHubApi, ref: PullRef, id: number): Promise<Uint8Array> {
  const { data } = await api.request(`GET ${ANALYSES}/{id}`, {
    ...inRepository(ref),
    id,
    headers: { accept: "application/sarif+json" },
    request: { parseSuccessResponseBody: false },
  });
  return new Uint8Array(await new Response(data as ReadableStream | null).arrayBuffer());
}
