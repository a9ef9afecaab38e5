import { addAbortListener } from "node:events";
import type { LimitFunction } from "p-limit";
import { createTurnstile } from "../pause.ts";
import { attempt } from "./attempt.ts";
import { CallError } from "./call-error.ts";
import { answerCap, type ContextSizes, wasPromptCut } from "./context.ts";
import type { Endpoint } from "./endpoint.ts";
import type { Feature } from "./features.ts";
import type { Budget, Usage } from "./model.ts";
import { costOf } from "./prices.ts";
import type { Protocol, Reply, TokenCounts, Transcript } from "./protocols/protocol.ts";
import { knownToLack, minSharedTokens } from "./quirks.ts";
import type { Price } from "./settings.ts";
import { estimateTokens } from "./tokens.ts";
import { transcriptTexts } from "./transcript.ts";
import { createWarmUp, type WarmUpTicket } from "./warm-up.ts";

/** Each SDK is loaded only when a model first needs it. */
const PROTOCOLS = {
  chat: () => import("./protocols/chat.ts"),
  responses: () => import("./protocols/responses.ts"),
  messages: () => import("./protocols/messages.ts"),
};

/** What a budget sets aside for an answer. Setting aside the largest possible one would starve parallel calls. */
const TYPICAL_ANSWER_TOKENS = 1500;
const NO_TOKENS: TokenCounts = { input: 0, cacheRead: 0, cacheWrite: 0, output: 0 };

interface ConnectionOptions {
  endpoint: Endpoint;
  sizes: ContextSizes;
  price: Price | undefined;
  timeoutSeconds: number;
  /** Shared by all of the operator's models. */
  limit: LimitFunction;
}

/** What the requests of one `ask` share. */
export interface Call {
  signal: AbortSignal | undefined;
  budget: Budget | undefined;
  usages: Usage[];
  retried: boolean;
}

/** Owns one model's client, and what has been learned about its server. */
export class Connection {
  readonly name: string;
  readonly sizes: ContextSizes;
  readonly lacks: Set<Feature>;
  readonly #options: ConnectionOptions;
  readonly #warmUp: (transcript: Transcript) => WarmUpTicket;
  readonly #ownTurn = createTurnstile();
  #protocol: Promise<Protocol> | undefined;

  constructor(options: ConnectionOptions) {
    this.#options = options;
    this.#warmUp = createWarmUp(minSharedTokens(options.endpoint));
    this.name = options.endpoint.name;
    this.sizes = options.sizes;
    this.lacks = knownToLack(options.endpoint);
  }

  /** Loads the SDK now, which otherwise holds up the first call and whatever else the process is doing. */
  preload(): void {
    // A failure shows again, and is reported, at the first call.
    PROTOCOLS[this.#options.endpoint.protocol]().catch(() => {});
  }

  /** Throws a `CallError`, or the signal's reason. */
  async send(transcript: Transcript, call: Call): Promise<Reply> {
    const { endpoint, limit } = this.#options;
    this.#protocol ??= PROTOCOLS[endpoint.protocol]().then(({ connect }) => connect(endpoint));
    const protocol = await this.#protocol;
    const needsWarmUp = !this.lacks.has("cache_markers") && transcript.turns.length === 0;
    const ticket = needsWarmUp ? this.#warmUp(transcript) : null;
    try {
      if (ticket) await unlessAborted(ticket.ready, call.signal);
      return await unlessAborted(
        limit(() => this.#sendPaid(protocol, transcript, call, ticket)),
        call.signal,
      );
    } finally {
      ticket?.release();
    }
  }

  usageOf(tokens: TokenCounts = NO_TOKENS): Usage {
    // Some gateways count cached tokens beside the input instead of within it.
    const input = Math.max(tokens.input, tokens.cacheRead + tokens.cacheWrite);
    const costUsd = costOf({ ...tokens, input }, this.#options.endpoint, this.#options.price);
    return { inputTokens: input, cachedTokens: tokens.cacheRead, outputTokens: tokens.output, costUsd };
  }

  async #sendPaid(
    protocol: Protocol,
    transcript: Transcript,
    call: Call,
    ticket: WarmUpTicket | null,
  ): Promise<Reply> {
    await this.#ownTurn();
    call.signal?.throwIfAborted();
    const prompt = transcriptTexts(transcript);
    const input = estimateTokens(...prompt);
    const estimateUsd = this.usageOf({ ...NO_TOKENS, input, output: TYPICAL_ANSWER_TOKENS }).costUsd;
    const refusal = call.budget?.reserve(estimateUsd);
    if (refusal) throw new CallError("budget", refusal);

    const seen: { began: boolean; tokens?: TokenCounts; reply?: Reply } = { began: false };
    try {
      seen.reply = await attempt(
        protocol,
        { ...this.#options, lacks: this.lacks },
        {
          transcript,
          answerTokens: answerCap(this.sizes, input),
          signal: call.signal,
          onEvent() {
            seen.began = true;
            ticket?.warmed();
          },
          onUsage(tokens) {
            seen.tokens = tokens;
          },
        },
      );
    } finally {
      // A request that began to answer is billed, even if its usage never arrives.
      const estimated = { ...NO_TOKENS, input, output: estimateTokens(seen.reply?.text ?? "") };
      const usage = this.usageOf(seen.tokens ?? (seen.began ? estimated : NO_TOKENS));
      call.usages.push(usage);
      call.budget?.settle(estimateUsd, usage.costUsd);
    }
    if (
      seen.tokens &&
      this.#options.endpoint.protocol === "chat" &&
      wasPromptCut(prompt.join("\n"), seen.tokens.input)
    ) {
      throw new CallError(
        "too_long",
        `${this.name} read only ${seen.tokens.input} of about ${input} tokens and cut the rest. Raise the server's context size (OLLAMA_CONTEXT_LENGTH for Ollama), and set TRIBUNAL_CONTEXT_TOKENS to match.`,
      );
    }
    return seen.reply;
  }
}

/** A cancelled call must not wait for its turn in a queue. */
function unlessAborted<Value>(work: Promise<Value>, signal: AbortSignal | undefined): Promise<Value> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    // A signal of its own, because Node warns when many calls listen to the review's.
    const listener = addAbortListener(AbortSignal.any([signal]), () => reject(signal.reason));
    work.then(resolve, reject).finally(() => listener[Symbol.dispose]());
  });
}
