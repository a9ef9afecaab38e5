import { z } from "zod";
import { type Environment, readSettings, setting } from "../config/environment.ts";

/** US dollars per million tokens. */
export interface Price {
  input: number;
  output: number;
  cachedInput: number;
}

/** The key of a value that was given without a model's name, and so describes the main model. */
export const MAIN_MODEL = "";

/** `name=value, name=value`. `read` gives null for a pair that it cannot accept. */
function pairs<Value>(
  error: string,
  read: (value: string, name: string) => Value | null,
): z.ZodType<Map<string, Value>, string | undefined> {
  return z
    .string()
    .default("")
    .transform((text, context) => {
      const values = new Map<string, Value>();
      const entries = text.split(/[,\n]/).filter((entry) => entry.trim());
      for (const entry of entries) {
        const equals = entry.indexOf("=");
        const name = entry.slice(0, Math.max(0, equals)).trim().toLowerCase();
        const value = read(entry.slice(equals + 1).trim(), name);
        if (value === null || values.has(name)) {
          context.addIssue({ code: "custom", message: error });
          return z.NEVER;
        }
        values.set(name, value);
      }
      return values;
    });
}

function readPrice(text: string): Price | null {
  const amounts = text.split("/").map((amount) => amount.trim());
  if (amounts.length > 3 || !amounts.every((amount) => /^\d*\.?\d+$/.test(amount))) return null;
  const [input, output, cachedInput] = amounts.map(Number);
  if (input === undefined || output === undefined) return null;
  return { input, output, cachedInput: cachedInput ?? input };
}

export const MIN_CONTEXT_TOKENS = 2048;

const modelSettingsSchema = z.object({
  TRIBUNAL_MODEL: z.string().optional(),
  TRIBUNAL_LEAD_MODEL: z.string().optional(),
  TRIBUNAL_FALLBACK_MODEL: z.string().optional(),
  TRIBUNAL_ROLE_MODELS: pairs(
    "must list each role once, such as security=claude-opus-5-5,verifier=claude-haiku-5-5",
    (model, role) => (role && /^[^\s=]+$/.test(model) ? model : null),
  ),
  TRIBUNAL_ALLOWED_MODELS: setting.list().default([]),
  TRIBUNAL_MODEL_CONCURRENCY: setting.wholeNumber(1, 1000).default(32),
  TRIBUNAL_MODEL_TIMEOUT_SECONDS: setting.wholeNumber(1, 3600).default(300),
  TRIBUNAL_CONTEXT_TOKENS: pairs(
    `must be a whole number of at least ${MIN_CONTEXT_TOKENS}, or a list such as ollama/qwen3=32768,openai/local=65536`,
    (tokens) => (/^\d{1,9}$/.test(tokens) && Number(tokens) >= MIN_CONTEXT_TOKENS ? Number(tokens) : null),
  ),
  TRIBUNAL_MODEL_PRICES: pairs(
    "must be US dollars per million tokens as input/output or input/output/cached, such as 3/15, or a list such as openai/local=0/0,azure/review=2/10/0.2",
    readPrice,
  ),
});
export type ModelSettings = z.output<typeof modelSettingsSchema>;

export function readModelSettings(environment: Environment): ModelSettings {
  return readSettings(modelSettingsSchema, environment);
}

/** The models that a repository's config may choose. */
export function allowedModels(environment: Environment): string[] {
  return readModelSettings(environment).TRIBUNAL_ALLOWED_MODELS;
}
