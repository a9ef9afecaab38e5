import { expect, test } from "vitest";
import { NO_MEMORY } from "../../../src/review/request.ts";
import { reviewChange } from "../../support/review.ts";
import { ORDERS, scripted } from "../../support/script.ts";

const DIAGRAM = "sequenceDiagram\n  Cart->>Orders: average";
const ROW = { path: "src/orders.js", summary: "Adds the average." };
const describe = () => ({ json: { summary: "Averages.", files: [ROW], diagram: DIAGRAM } });
const turnedOn = (sections: string) => ({ ".tribunal/config.yml": `output:\n  sections: {${sections}}\n` });
const base = turnedOn("walkthrough: folded, diagram: shown");

test("a review pays for no description unless a section is on, and holds only those that are", async () => {
  const off = await reviewChange({ script: { describe } });
  expect([off.callsTo("describe"), off.walkthrough, off.diagram]).toEqual([[], [], null]);
  const on = await reviewChange({ script: { describe }, base: turnedOn("diagram: shown") });
  expect([on.callsTo("describe").length, on.walkthrough, on.diagram]).toEqual([1, [], DIAGRAM]);
});

test("the call runs beside the specialists", async () => {
  const [describing, reading] = [Promise.withResolvers<void>(), Promise.withResolvers<void>()];
  const { walkthrough } = await reviewChange({
    base,
    env: { TRIBUNAL_MODEL_CONCURRENCY: "20" },
    script: {
      async describe() {
        describing.resolve();
        await reading.promise;
        return describe();
      },
      async logic(call) {
        reading.resolve();
        await describing.promise;
        return scripted()(call);
      },
    },
  });
  expect(walkthrough).toEqual([ROW]);
});

test("a push makes a call only if a file's edits changed", async () => {
  const head = { "src/orders.js": ORDERS, "src/tax.js": "export const TAX = 1;\n" };
  const { result: previous } = await reviewChange({ base, head, script: { describe } });
  const later = { base, script: { describe }, memory: { ...NO_MEMORY, previous } };
  const same = await reviewChange({ ...later, head });
  expect([same.server.calls, same.walkthrough, same.diagram]).toEqual([[], [ROW], DIAGRAM]);
  const withoutTax = await reviewChange(later);
  expect(withoutTax.server.calls.map(({ step }) => step)).toEqual(["describe"]);
});

test("its failure is a notice, and the verdict stands", async () => {
  const { verdict, notices } = await reviewChange({ base, script: { describe: () => ({ refusal: "No." }) } });
  expect([verdict, notices]).toEqual(["approve", [expect.stringContaining("could not be written")]]);
});
