import { z } from "zod";
import { setting } from "./environment.ts";

export const storeSettings = z.object({
  DATA_DIR: z.string().default("./data"),
  DATABASE_URL: z
    .string()
    .regex(/^postgres(ql)?:\/\//i, "must start with postgres://. Leave it unset to use SQLite in DATA_DIR")
    .optional(),
});

export const logSettings = z.object({
  LOG_LEVEL: setting.oneOf(["trace", "debug", "info", "warn", "error", "fatal", "silent"]).default("info"),
});

export const serviceSettings = z.object({
  PORT: setting.wholeNumber(0, 65_535).default(8000),
  HOST: z.string().default("0.0.0.0"),
  PUBLIC_URL: setting.url().optional(),
  WEBHOOK_SECRET: z.string().optional(),
  TRIBUNAL_ALLOWED_OWNERS: setting.list().default([]),
  TRIBUNAL_WORKERS: setting.wholeNumber(1, 256).default(4),
  TRIBUNAL_MAX_WAITING_JOBS: setting.wholeNumber(1).default(50_000),
  TRIBUNAL_JOB_LEASE_MS: setting.wholeNumber(100, 3_600_000).default(30_000),
  TRIBUNAL_JOB_BACKOFF_MS: setting.wholeNumber(1, 3_600_000).default(5000),
});

export type ServiceSettings = z.output<typeof serviceSettings>;
