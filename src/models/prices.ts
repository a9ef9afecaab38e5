import { createRequire } from "node:module";
import type * as PriceList from "@pydantic/genai-prices";
import type { Endpoint } from "./endpoint.ts";
import type { TokenCounts } from "./protocols/protocol.ts";
import type { Price } from "./settings.ts";

const require = createRequire(import.meta.url);

/** What providers that charge for cache writes ask, as a multiple of the input price. */
const CACHE_WRITE_FACTOR = 1.25;

/** US dollars, or null where the price is unknown. */
export function costOf(tokens: TokenCounts, endpoint: Endpoint, price: Price | undefined): number | null {
  const { input, cacheRead, cacheWrite, output } = tokens;
  if (price) {
    const uncached = input - cacheRead - cacheWrite + cacheWrite * CACHE_WRITE_FACTOR;
    return (uncached * price.input + cacheRead * price.cachedInput + output * price.output) / 1e6;
  }
  const listed = lookUp(endpoint, {
    input_tokens: input,
    cache_read_tokens: cacheRead,
    cache_write_tokens: cacheWrite,
    output_tokens: output,
  });
  // The list has entries without prices, which would come out as free.
  return listed?.model_price.input_mtok === undefined ? null : listed.total_price;
}

export function listedContextTokens(endpoint: Endpoint): number | null {
  return lookUp(endpoint, {})?.model.context_window ?? null;
}

function lookUp({ id, provider }: Endpoint, usage: PriceList.Usage): PriceList.PriceCalculationResult {
  if (provider.priceList === null) return null;
  // The bundled list takes a while to load, so commands that ask no model never load it.
  const { calcPrice }: typeof PriceList = require("@pydantic/genai-prices");
  return calcPrice(usage, id, { providerId: provider.priceList });
}
