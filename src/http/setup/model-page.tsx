import type { FastifyReply } from "fastify";
import { PROVIDERS, type Prefix } from "../../models/providers.ts";
import { Field, Select } from "../pages/components.tsx";
import { Form, sendStep, type Turn } from "./frame.tsx";

const PROVIDER_NAMES: Record<Prefix, string> = {
  anthropic: "Anthropic",
  openai: "OpenAI, or a compatible server",
  gemini: "Google Gemini",
  openrouter: "OpenRouter",
  mistral: "Mistral",
  deepseek: "DeepSeek",
  groq: "Groq",
  azure: "Azure OpenAI",
  ollama: "Ollama",
};

export function sendModelPage(turn: Turn): FastifyReply {
  const { provider, model, address } = turn.entered ?? {};
  return sendStep(
    turn,
    "Choose a model",
    <Form reply={turn.reply} action="/setup/model" button="Try and save">
      <p>The model reads the code of your pull requests. It is saved once it has answered one tiny call.</p>
      <Select label="Provider" name="provider" value={provider} options={Object.entries(PROVIDER_NAMES)} />
      <Field
        label="API key"
        name="key"
        type="password"
        autocomplete="off"
        hint="Kept in Tribunal's database and never shown again. A local server may need none."
      />
      <Field
        label="Model (optional)"
        name="model"
        value={model}
        spellcheck={false}
        hint={`Empty takes the provider's default, such as ${PROVIDERS.anthropic.defaultModel}. Name it for Azure, Ollama or a compatible server.`}
      />
      <Field
        label="Server address (optional)"
        name="address"
        type="url"
        value={address}
        hint="For Azure, Ollama, a gateway or a compatible server. The key is sent there and nowhere else."
      />
    </Form>,
  );
}
