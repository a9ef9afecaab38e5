import OpenAI from "openai";
import type { Endpoint } from "../endpoint.ts";
import { SDK_OPTIONS } from "./protocol.ts";

/** A client that takes nothing from the process's environment, which may describe another provider. */
export class OpenAiClient extends OpenAI {
  constructor({ url, key, prefix, apiVersion }: Endpoint) {
    super({
      ...SDK_OPTIONS,
      baseURL: url,
      // The SDK insists on a key. Without one, the header is removed below.
      apiKey: key ?? "none",
      adminAPIKey: null,
      organization: null,
      project: null,
      webhookSecret: null,
      defaultQuery: apiVersion ? { "api-version": apiVersion } : undefined,
    });
    // Set here, because the constructor merges OPENAI_CUSTOM_HEADERS into the option.
    this._options.defaultHeaders = {
      ...(key === null || prefix === "azure" ? { Authorization: null } : {}),
      ...(prefix === "azure" ? { "api-key": key } : {}),
    };
  }
}
