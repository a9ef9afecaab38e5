export interface GitHubHost {
  apiUrl: string;
  graphqlUrl: string;
  /** Where people browse and git clones. */
  webUrl: string;
}

/** Enterprise Server keeps its API under `/api/v3`; github.com and ghe.com keep it on an `api.` host. */
export function hostOf(apiUrl: string): GitHubHost {
  const server = /^(.*)\/api\/v3$/i.exec(apiUrl)?.[1];
  if (server) return { apiUrl, graphqlUrl: `${server}/api/graphql`, webUrl: new URL(server).origin };
  return {
    apiUrl,
    graphqlUrl: `${apiUrl}/graphql`,
    webUrl: new URL(apiUrl).origin.replace("://api.", "://"),
  };
}
