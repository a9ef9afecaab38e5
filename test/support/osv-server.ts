import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { z } from "zod";

export interface KnownVulnerability {
  id: string;
  ecosystem: string;
  name: string;
  /** The affected versions, exactly as they must be asked for. */
  versions: string[];
  /** One version for each release line that was fixed. */
  fixed?: string[];
  severity?: "CRITICAL" | "HIGH" | "MODERATE" | "LOW";
  summary?: string;
  aliases?: string[];
  withdrawn?: string;
}

const MODIFIED = "2026-01-01T00:00:00Z";
const querySchema = z.strictObject({
  package: z.strictObject({ name: z.string().min(1), ecosystem: z.enum(["npm", "PyPI", "Go", "crates.io"]) }),
  version: z.string().min(1),
  page_token: z.string().optional(),
});
const batchSchema = z.strictObject({ queries: z.array(querySchema).max(1000) });

/** A stand-in for OSV's batch query and records. Give its `url` as OSV_API_URL. */
export async function startOsvServer(known: KnownVulnerability[] = [], { pageSize = 1000 } = {}) {
  const state = {
    /** Such as `POST /v1/querybatch`. */
    requests: [] as string[],
    queries: [] as z.infer<typeof querySchema>[],
    /** A status and body to answer everything with, or `hang` for no answer. */
    failure: null as [number, unknown] | "hang" | null,
  };

  function query({ package: { ecosystem, name }, version, page_token }: z.infer<typeof querySchema>) {
    const hits = known.filter(
      (each) => each.ecosystem === ecosystem && each.name === name && each.versions.includes(version),
    );
    const prefix = `${name}@${version}#`;
    if (page_token !== undefined && !page_token.startsWith(prefix)) throw new Error("Invalid page token.");
    const start = Number(page_token?.slice(prefix.length) ?? 0);
    const vulns = hits.slice(start, start + pageSize).map(({ id }) => ({ id, modified: MODIFIED }));
    return {
      vulns: vulns.length > 0 ? vulns : undefined,
      next_page_token: start + pageSize < hits.length ? `${prefix}${start + pageSize}` : undefined,
    };
  }

  function answer(route: string, body: string): [number, unknown] {
    const vulnerability = known.find(({ id }) => route === `GET /v1/vulns/${id}`);
    if (vulnerability) return [200, toRecord(vulnerability)];
    if (route !== "POST /v1/querybatch") return [404, { code: 5, message: "Not found." }];
    try {
      const { queries } = batchSchema.parse(JSON.parse(body));
      state.queries.push(...queries);
      return [200, { results: queries.map(query) }];
    } catch (error) {
      return [400, { code: 3, message: String(error) }];
    }
  }

  const server = createServer(async (request, response) => {
    const route = `${request.method} ${request.url}`;
    const body = await text(request).catch(() => "");
    state.requests.push(route);
    if (state.failure === "hang") return;
    const [status, json] = state.failure ?? answer(route, body);
    response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(json));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return Object.assign(state, {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    async close() {
      server.closeAllConnections();
      await new Promise((resolve) => server.close(resolve));
    },
  });
}

function toRecord({ ecosystem, name, versions, fixed = [], severity, ...rest }: KnownVulnerability) {
  const ranges = [
    { type: "GIT", repo: "https://acme.test/shop", events: [{ introduced: "0" }, { fixed: "9".repeat(40) }] },
    ...fixed.map((version) => ({ type: "ECOSYSTEM", events: [{ introduced: "0" }, { fixed: version }] })),
  ];
  return {
    ...rest,
    modified: MODIFIED,
    affected: [{ package: { ecosystem, name }, versions, ranges }],
    database_specific: severity && { severity },
  };
}
