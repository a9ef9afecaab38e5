import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { chat } from "./models/chat.ts";
import { messages } from "./models/messages.ts";
import { countTokens, createPrefixCache } from "./models/prefix-cache.ts";
import { responses } from "./models/responses.ts";
import {
  BadRequest,
  demand,
  type ModelCall,
  type ProtocolName,
  type Said,
  type ScriptedAnswer,
  signatureFor,
} from "./models/script.ts";
import { finishStream, writeEvents } from "./models/stream.ts";

export type { ModelCall, ProtocolName, ScriptedAnswer };

export const PROTOCOLS = ["chat", "responses", "messages"] as const;
export const MODEL_KEY = ["stand", "in", "model", "key"].join("-");

const DIALECTS = { chat, responses, messages };
const PATHS = { chat: /\/chat\/completions$/, responses: /\/v1\/responses$/, messages: /^\/v1\/messages$/ };
const FIRST_EVENT_SHARE = 0.05;

export interface ModelServerOptions {
  /** The script. Nothing is sent until it resolves. If it throws, the call fails with its message. */
  answer(call: ModelCall): ScriptedAnswer | Promise<ScriptedAnswer>;
  /** How long each call takes. The first event is sent after 5% of it. */
  latencyMs?: number;
}

/** A scripted model behind Chat Completions, Responses and Messages, which refuses what the real services refuse. */
export async function startModelServer({ answer, latencyMs = 0 }: ModelServerOptions) {
  const bill = createPrefixCache();
  let inFlight = 0;
  let toolCallCount = 0;

  async function serve(request: IncomingMessage, response: ServerResponse, protocol: ProtocolName) {
    const dialect = DIALECTS[protocol];
    const { headers, url = "" } = request;
    const body: any = await json(request);
    const key = headers["api-key"] ?? headers.authorization?.replace(/^Bearer /, "");
    // Like a local server, Chat Completions lets in a caller with no key at all.
    if (key !== MODEL_KEY && (key !== undefined || protocol !== "chat")) {
      standIn.rejected.push("wrong key");
      return sendJson(
        response,
        401,
        dialect.error(401, `Incorrect API key provided: ${key}.`, "invalid_api_key"),
      );
    }
    demand(body.stream === true, "The stand-in only streams.");
    const { blocks, cachesAutomatically, ...read } = dialect.read(body, headers);
    const step = String(headers["x-tribunal-step"] ?? "");
    const call: ModelCall = {
      step,
      model: body.model,
      protocol,
      ...read,
      url,
      headers,
      body,
      usage: null,
      aborted: false,
    };
    standIn.calls.push(call);
    standIn.maxInFlight = Math.max(standIn.maxInFlight, ++inFlight);
    let answered = false;
    response.on("close", () => {
      inFlight--;
      call.aborted = !answered;
    });

    const { commit, ...input } = bill(`${protocol} ${body.model}`, blocks, cachesAutomatically);
    const script = await answer(call);
    if (script.hang === true) return;
    const latency = script.latencyMs ?? latencyMs;
    await pause(latency * FIRST_EVENT_SHARE);
    if (script.status) {
      answered = true;
      const error =
        script.body ?? dialect.error(script.status, script.message ?? "Scripted failure.", script.code);
      return sendJson(response, script.status, error, script.headers);
    }
    const said = sayingOf(script, () => `call_${++toolCallCount}`);
    const output = countTokens(
      said.text.length + said.toolCalls.map((toolCall) => toolCall.input).join("").length,
    );
    call.usage = { ...input, output };
    const usage = script.usage === null ? null : { ...call.usage, ...script.usage };
    const [first, ...rest] = dialect.events({ ...said, usage }, body);
    commit();
    response.writeHead(200, { "content-type": "text/event-stream", ...script.headers });
    writeEvents(response, [first]);
    if (script.hang) return;
    await pause(latency * (1 - FIRST_EVENT_SHARE));
    answered = true;
    finishStream(response, protocol, rest, script.drop, dialect.error(529, "Overloaded."));
  }

  const server = createServer((request, response) => {
    const path = request.url?.split("?")[0] ?? "";
    const protocol = PROTOCOLS.find((name) => PATHS[name].test(path));
    if (!protocol || request.method !== "POST")
      return sendJson(response, 404, chat.error(404, "No such route."));
    serve(request, response, protocol).catch((error) => {
      const message = error instanceof BadRequest ? error.message : `The stand-in's script failed: ${error}`;
      standIn.rejected.push(message);
      // A status that is never retried, so that a broken script fails its test at once.
      if (!response.headersSent)
        sendJson(response, error instanceof BadRequest ? 400 : 418, DIALECTS[protocol].error(400, message));
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;

  const standIn = {
    url,
    /** The requests that reached the script, in order of arrival. */
    calls: [] as ModelCall[],
    /** Why each other request was refused, and what a script threw. */
    rejected: [] as string[],
    maxInFlight: 0,
    /** The variables that point Tribunal here. The model of `chat` has no known price; the other two have. */
    env(protocol: ProtocolName = "chat"): Record<string, string> {
      if (protocol === "messages") {
        return { TRIBUNAL_MODEL: "claude-sonnet-5-5", ANTHROPIC_BASE_URL: url, ANTHROPIC_API_KEY: MODEL_KEY };
      }
      const model = protocol === "chat" ? "openai/scripted" : "openai/responses/gpt-6.1-sol";
      return { TRIBUNAL_MODEL: model, OPENAI_BASE_URL: `${url}/v1`, OPENAI_API_KEY: MODEL_KEY };
    },
    async close(): Promise<void> {
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      await closed;
    },
  };
  return standIn;
}

function sayingOf(script: ScriptedAnswer, nextId: () => string): Omit<Said, "usage"> {
  const toolCalls = (script.toolCalls ?? []).map(({ name, input }) => ({
    id: nextId(),
    name,
    input: typeof input === "string" ? input : JSON.stringify(input),
  }));
  return {
    text: script.refusal ?? script.text ?? JSON.stringify(script.json) ?? "",
    toolCalls,
    stop: script.refusal ? "refused" : script.cutOff ? "cut_off" : "finished",
    signature: signatureFor(toolCalls[0]?.id),
  };
}

function sendJson(response: ServerResponse, status: number, body: unknown, headers = {}): void {
  response.writeHead(status, { "content-type": "application/json", ...headers }).end(JSON.stringify(body));
}

async function pause(milliseconds: number): Promise<void> {
  if (milliseconds > 0) await sleep(milliseconds, undefined, { ref: false });
}
