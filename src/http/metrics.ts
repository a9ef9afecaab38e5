import type { FastifyInstance } from "fastify";
import type { Web } from "./web.ts";

export async function metricsRoute(_app: FastifyInstance, _web: Web): Promise<void> {}
