import { expect, test } from "vitest";
import { readMemory } from "../../src/jobs/review/read-memory.ts";
import { toRow } from "../../src/store/decisions.ts";
import { testStore } from "../support/database.ts";
import { aFinding } from "../support/findings.ts";
import { reviewChange } from "../support/review.ts";
import { claim, ORDERS } from "../support/script.ts";

test.each([
  ["acme/shop", 1],
  ["acme/other", 0],
])("the oldest of a renamed file's many decisions is found for %s: %i", async (repository, count) => {
  const { db } = await testStore();
  const later = Array.from({ length: 300 }, (_, n) =>
    aFinding({ quote: `step(${n});`, line: 50, title: "Slow", message: "It waits." }),
  );
  const rows = [aFinding(), ...later].map((finding) =>
    toRow({
      repository: "acme/shop",
      path: "src/old.js",
      type: "wontfix",
      finding,
      reason: "",
      decidedBy: "maintainer",
      decidedAt: "2026-01-01T00:00:00Z",
      expiresAt: null,
      pullNumber: 1,
      url: "",
      codeChanged: false,
    }),
  );
  await db.insertInto("decisions").values(rows).execute();
  const memory = await readMemory(db, { repository, pullNumber: 7 }, []);

  const { suppressed, findings } = await reviewChange({
    base: { "src/old.js": ORDERS },
    head: { "src/old.js": null, "src/orders.js": `${ORDERS}run();\n` },
    script: { logic: [claim()] },
    memory,
  });
  expect([suppressed.length, findings.length]).toEqual([count, 1 - count]);
  expect(await memory.decisionsNear!(new Map([["src/old.js", [aFinding()]]]))).toHaveLength(101 * count);
});
