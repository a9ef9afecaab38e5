import type { Runtime } from "../../jobs/runtime.ts";

export interface MissingPart {
  part: string;
  remedy: string;
}

/** What a process lacks for its work. One that runs no jobs needs no model, and one that hears no webhooks no secret. */
export function missingParts(
  { environment, github, models }: Runtime,
  { web, worker }: { web: boolean; worker: boolean },
): MissingPart[] {
  const parts = [
    web &&
      !environment.WEBHOOK_SECRET && {
        part: "webhook secret",
        remedy: "Deliveries are refused until set-up is done or WEBHOOK_SECRET is set.",
      },
    worker &&
      !github && {
        part: "GitHub access",
        remedy:
          "Jobs wait until set-up is done, or GITHUB_APP_ID and GITHUB_PRIVATE_KEY are set, or GITHUB_TOKEN.",
      },
    worker &&
      !models && {
        part: "model",
        remedy:
          "Choose one in set-up, set a provider's key such as ANTHROPIC_API_KEY or OPENAI_API_KEY, or name one in TRIBUNAL_MODEL.",
      },
  ];
  return parts.filter((part) => part !== false);
}
