import { needing } from "../auth.ts";
import { git, parentsOf } from "../git.ts";
import { found, ok, paged, Refusal, type RepositoryCall, type Routes } from "../http.ts";
import { repositoryJson, userJson } from "../shapes.ts";
import type { AnalysisState, RepositoryState } from "../state.ts";

const LEGACY_PERMISSIONS = {
  read: "read",
  triage: "read",
  write: "write",
  maintain: "write",
  admin: "admin",
};

export const repositoryRoutes: Routes = {
  "GET /repos/{owner}/{repo}": needing("metadata:read", ({ world, repository }) =>
    ok(repositoryJson(world, repository)),
  ),

  "GET /repos/{owner}/{repo}/branches/{branch}": needing("contents:read", ({ repository, params }) =>
    ok({ name: params.branch, commit: { sha: found(repository.branches.get(params.branch!)) } }),
  ),

  "GET /repos/{owner}/{repo}/git/commits/{sha}": needing("contents:read", ({ repository, params }) => {
    const sha = found(hasCommit(repository, params.sha!) ? params.sha : null);
    return ok({ sha, parents: parentsOf(repository.dir, sha).map((parent) => ({ sha: parent })) });
  }),

  "GET /repos/{owner}/{repo}/collaborators/{login}/permission": needing(
    "metadata:read",
    ({ repository, params }) => {
      const role = repository.collaborators[params.login!] ?? (repository.private ? null : "read");
      return ok({
        permission: role ? LEGACY_PERMISSIONS[role] : "none",
        role_name: role ?? "",
        user: userJson(params.login!),
      });
    },
  ),

  "GET /repos/{owner}/{repo}/code-scanning/analyses": needing("security_events:read", (call) => {
    const ref = call.url.searchParams.get("ref");
    const analyses = analysesOf(call).filter((analysis) => !ref || analysis.ref === ref);
    if (analyses.length === 0) throw new Refusal(404, "no analysis found");
    return paged(call, analyses, analysisJson);
  }),

  "GET /repos/{owner}/{repo}/code-scanning/analyses/{id}": needing("security_events:read", (call) => {
    const analysis = found(analysesOf(call).find(({ id }) => id === Number(call.params.id)));
    if (call.headers.accept !== "application/sarif+json") return ok(analysisJson(analysis));
    return { ...ok(analysis.sarif), headers: { "content-type": "application/sarif+json" } };
  }),
};

export function hasCommit({ dir, pulls }: RepositoryState, sha: string) {
  if (!/^[0-9a-f]{40}$/.test(sha)) return false;
  if (pulls.some(({ commits }) => commits.includes(sha))) return true;
  return git(dir, ["cat-file", "--batch-check"], Buffer.from(sha)).includes(" commit ");
}

function analysesOf({ repository }: RepositoryCall) {
  if (repository.analyses) return repository.analyses;
  throw new Refusal(403, "Advanced Security must be enabled for this repository to use code scanning.");
}

function analysisJson({ id, ref, commitSha, sarif }: AnalysisState) {
  const [{ tool, results, automationDetails }] = sarif.runs;
  const category = automationDetails?.id ?? "";
  return {
    id,
    ref,
    commit_sha: commitSha,
    category,
    results_count: results.length,
    tool: { name: tool.driver.name },
  };
}
