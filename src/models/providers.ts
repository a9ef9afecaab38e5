import type { Feature } from "./features.ts";

export interface Provider {
  keyVariable: string;
  /** The first that is set replaces `url`. */
  urlVariables: string[];
  /** Null where each customer has an address of their own. */
  url: string | null;
  /** The provider's id in the price list. */
  priceList: string | null;
  /** Used when no model is named and this provider's key is the first one present. */
  defaultModel?: string;
  /** What the provider is known to refuse, or to accept and then ignore. */
  lacks?: Feature[];
}

function hosted(name: string, url: string): Pick<Provider, "keyVariable" | "urlVariables" | "url"> {
  return { keyVariable: `${name}_API_KEY`, urlVariables: [`${name}_BASE_URL`, `${name}_API_BASE`], url };
}

/** By model prefix, in the order in which a default is chosen. */
export const PROVIDERS = {
  anthropic: {
    ...hosted("ANTHROPIC", "https://api.anthropic.com"),
    priceList: "anthropic",
    defaultModel: "claude-sonnet-5-5",
  },
  openai: {
    ...hosted("OPENAI", "https://api.openai.com/v1"),
    priceList: "openai",
    defaultModel: "gpt-6.1-sol",
  },
  gemini: {
    ...hosted("GEMINI", "https://generativelanguage.googleapis.com/v1beta/openai"),
    priceList: "google",
    defaultModel: "gemini/gemini-pro-latest",
    // Gemini 3 is tuned for its default temperature.
    lacks: ["temperature"],
  },
  openrouter: {
    ...hosted("OPENROUTER", "https://openrouter.ai/api/v1"),
    priceList: "openrouter",
    defaultModel: "openrouter/anthropic/claude-sonnet-5.5",
  },
  mistral: {
    ...hosted("MISTRAL", "https://api.mistral.ai/v1"),
    priceList: "mistral",
    defaultModel: "mistral/mistral-large-latest",
    lacks: ["max_completion_tokens"],
  },
  deepseek: {
    ...hosted("DEEPSEEK", "https://api.deepseek.com"),
    priceList: "deepseek",
    defaultModel: "deepseek/deepseek-v4-pro",
    lacks: ["json_schema", "max_completion_tokens"],
  },
  groq: {
    ...hosted("GROQ", "https://api.groq.com/openai/v1"),
    priceList: "groq",
    defaultModel: "groq/openai/gpt-oss-120b",
    lacks: ["format_with_tools"],
  },
  azure: { keyVariable: "AZURE_API_KEY", urlVariables: ["AZURE_API_BASE"], url: null, priceList: "azure" },
  ollama: {
    ...hosted("OLLAMA", "http://localhost:11434"),
    priceList: null,
    // Ollama enforces a format on every token, so a model held to one can never call a tool.
    lacks: ["max_completion_tokens", "format_with_tools"],
  },
} satisfies Record<string, Provider>;

export type Prefix = keyof typeof PROVIDERS;

export function isPrefix(word: string): word is Prefix {
  return Object.hasOwn(PROVIDERS, word);
}
