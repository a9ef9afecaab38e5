import { sumDollars } from "./dollars.ts";
import type { Budget } from "./model.ts";

/** `label` names the cap in a sentence, such as "the spending cap for one review". */
export function createBudget(capUsd: number, label: string): Budget {
  const cap = `${label} (${roundedDollars(capUsd)})`;
  let committedUsd = 0;
  return {
    reserve(estimateUsd) {
      if (estimateUsd === null) {
        return `Cannot enforce ${cap}: the model's price is unknown. Set TRIBUNAL_MODEL_PRICES, or remove the cap.`;
      }
      const neededUsd = sumDollars([committedUsd, estimateUsd]);
      if (neededUsd > capUsd) {
        return `Reached ${cap}: ${roundedDollars(committedUsd)} is spent or set aside, and the next call needs about ${roundedDollars(estimateUsd)}. Raise the cap to review more.`;
      }
      committedUsd = neededUsd;
      return null;
    },
    settle(estimateUsd, spentUsd) {
      if (spentUsd !== null) committedUsd = sumDollars([committedUsd, spentUsd, -(estimateUsd ?? 0)]);
    },
  };
}

function roundedDollars(amount: number): string {
  const shown = Math.max(0, amount);
  return `$${shown.toFixed(shown > 0 && shown < 0.01 ? 4 : 2)}`;
}
