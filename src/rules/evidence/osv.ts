import pLimit from "p-limit";
import { z } from "zod";
import { type Environment, readSettings, setting } from "../../config/environment.ts";
import { messageOf } from "../../errors.ts";
import { type Advisory, osvRecordSchema, toAdvisory } from "./osv-record.ts";
import type { Dependency } from "./pins/pin.ts";

/** For the whole look-up, because the specialists wait for it. */
export const OSV_TIMEOUT_MS = 10_000;
const MAX_QUERIES_PER_REQUEST = 1000;
const MAX_PARALLEL_REQUESTS = 16;

const settingsSchema = z.object({ OSV_API_URL: setting.urlWithoutLogin().default("https://api.osv.dev") });

const batchSchema = z.object({
  results: z.array(
    z.object({
      vulns: z.array(z.object({ id: z.string() })).nullish(),
      next_page_token: z.string().nullish(),
    }),
  ),
});

export interface VulnerabilitySource {
  /** The advisories of each dependency, in the same order. Throws unless it has them all. */
  lookUp(dependencies: Dependency[], signal?: AbortSignal): Promise<Advisory[][]>;
}

type Call = <Schema extends z.ZodType>(
  path: string,
  schema: Schema,
  body?: unknown,
) => Promise<z.output<Schema>>;

export function createOsvClient(environment: Environment): VulnerabilitySource {
  const baseUrl = readSettings(settingsSchema, environment).OSV_API_URL.replace(/\/v1$/, "");
  return {
    async lookUp(dependencies, signal) {
      const stop = new AbortController();
      const timer = setTimeout(
        () => stop.abort(new Error(`no answer within ${OSV_TIMEOUT_MS / 1000} seconds`)),
        OSV_TIMEOUT_MS,
      );
      try {
        return await advisoriesOf(
          dependencies,
          caller(baseUrl, signal ? AbortSignal.any([signal, stop.signal]) : stop.signal),
        );
      } catch (error) {
        signal?.throwIfAborted();
        const cause = messageOf(error instanceof TypeError ? (error.cause ?? error) : error);
        throw new Error(`OSV could not be asked: ${cause}. Check OSV_API_URL and the network.`, {
          cause: error,
        });
      } finally {
        clearTimeout(timer);
        // After one failure, the requests still under way are of no use.
        stop.abort();
      }
    },
  };
}

function caller(baseUrl: string, signal: AbortSignal): Call {
  return async (path, schema, body) => {
    const post = {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify(body),
    };
    const response = await fetch(`${baseUrl}/v1/${path}`, { ...(body ? post : {}), signal });
    if (!response.ok) throw new Error(`it answered ${response.status}`);
    const parsed = schema.safeParse(await response.json());
    if (!parsed.success) throw new Error("its answer is not in the expected form");
    return parsed.data;
  };
}

async function advisoriesOf(dependencies: Dependency[], call: Call): Promise<Advisory[][]> {
  const hits = await queryAll(dependencies, call);
  const ids = [...new Set(hits.flatMap((hit) => [...hit.ids]))];
  const records = new Map(
    await pLimit(MAX_PARALLEL_REQUESTS).map(
      ids,
      async (id) => [id, await call(`vulns/${encodeURIComponent(id)}`, osvRecordSchema)] as const,
    ),
  );
  return hits.map((hit) =>
    [...hit.ids].flatMap((id) => {
      const record = records.get(id);
      return record && !record.withdrawn ? [toAdvisory(record, hit.dependency)] : [];
    }),
  );
}

interface Query {
  dependency: Dependency;
  ids: Set<string>;
  pageToken?: string;
}

async function queryAll(dependencies: Dependency[], call: Call): Promise<Query[]> {
  const all = dependencies.map((dependency): Query => ({ dependency, ids: new Set() }));
  const waiting = [...all];
  while (waiting.length > 0) {
    const batch = waiting.splice(0, MAX_QUERIES_PER_REQUEST);
    const queries = batch.map(({ dependency: { ecosystem, name, version }, pageToken }) => ({
      package: { ecosystem, name },
      version,
      page_token: pageToken,
    }));
    const { results } = await call("querybatch", batchSchema, { queries });
    batch.forEach((query, index) => {
      const result = results[index];
      if (!result) throw new Error("it left some packages unanswered");
      for (const { id } of result.vulns ?? []) query.ids.add(id);
      if (result.next_page_token) waiting.push({ ...query, pageToken: result.next_page_token });
    });
  }
  return all;
}
