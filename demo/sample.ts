import { claim, type Script } from "../test/support/script.ts";

const BEFORE = `import { db } from "./db.js";

export async function findOrder(id) {
  return db.query("select * from orders where id = $1", [id]);
}
`;

const AFTER = `${BEFORE}
export async function refundAll(customer, reason) {
  const orders = await db.query("select * from orders where customer = $1", [customer.id]);
  orders.forEach(async (order) => await customer.payments.refund(order.total));
  console.log("refunded", customer.email, reason);
  return { count: orders.length, average: total(orders) / orders.length };
}

const total = (orders) => orders.reduce((sum, order) => sum + order.total, 0);
`;

/** A small pull request with known faults, and the answers that a scripted model gives on it. */
export const SAMPLE = {
  base: { "src/orders.js": BEFORE, "package-lock.json": "{}\n" },
  pull: {
    title: "Refund all of a customer's orders",
    body: "Support asked for one call that refunds everything.",
    files: { "src/orders.js": AFTER, "package-lock.json": '{ "lockfileVersion": 3 }\n' },
  },
  script: {
    logic: [
      claim({
        line: 9,
        quote: "orders.forEach(async (order) => await customer.payments.refund(order.total));",
        title: "Refunds are not awaited, so failures are lost",
        message:
          "`forEach` ignores the promises that its callback returns. If a refund is declined, `refundAll` has already reported success. Every refund must have finished before it returns.",
        suggestion: "  for (const order of orders) await customer.payments.refund(order.total);",
      }),
      claim({
        line: 11,
        quote: "return { count: orders.length, average: total(orders) / orders.length };",
        title: "The average is NaN for a customer with no orders",
        message: "With no orders this divides 0 by 0.",
        severity: "low",
      }),
    ],
    security: [
      claim({
        line: 10,
        quote: 'console.log("refunded", customer.email, reason);',
        title: "The customer's email address is written to the log",
        message:
          "Anyone who can read the logs learns who was refunded and why. Logs must not hold personal data.",
        severity: "medium",
        category: "security",
      }),
    ],
    verifier: ({ toolResults }) =>
      toolResults.length > 0
        ? { json: { reason: "The code does that.", holds: true } }
        : { toolCalls: [{ name: "read_file", input: { path: "src/orders.js" } }] },
    lead: () => ({
      json: {
        summary:
          "Adds `refundAll`, which refunds each of a customer's orders. It returns before the refunds finish, so a declined one goes unnoticed.",
        drop: [],
        block: null,
      },
    }),
  } satisfies Script,
};
