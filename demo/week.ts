import { DAY_MS } from "../src/time.ts";

// A made-up week in the sample repository, so that the dashboard has something to show.
import type { StandInPull } from "../test/support/github/pull.ts";
import { claim } from "../test/support/script.ts";
import type { Stage } from "./stage.ts";

/** Each adds one function. `fault` is what the scripted model says of its body. */
const CHANGES = [
  {
    daysAgo: 6,
    title: "Show prices with their currency",
    name: "price",
    body: "return format(order.total, order.currency);",
  },
  {
    daysAgo: 5,
    title: "Add a discount for large orders",
    name: "discount",
    body: "return order.total > 100 ? order.total * 0.9 : 0;",
    fault: {
      title: "Small orders become free",
      message: "An order of 100 or less is charged 0 instead of its total.",
    },
  },
  { daysAgo: 5, title: "Count the items in a basket", name: "count", body: "return order.items.length;" },
  {
    daysAgo: 4,
    title: "Sort items by price",
    name: "sorted",
    body: "return order.items.sort((a, b) => a.price - b.price);",
    fault: {
      title: "Sorting reorders the caller's items",
      message: "`sort` changes the array in place.",
      severity: "medium",
    },
    reply: "wontfix: the basket is meant to stay sorted",
  },
  {
    daysAgo: 2,
    title: "Name the carrier on the receipt",
    name: "carrier",
    body: "return order.shipment?.carrier;",
  },
  {
    daysAgo: 2,
    title: "Estimate the delivery date",
    name: "delivery",
    body: "return new Date(order.placedAt + 3 * 24 * 60 * 60);",
    fault: {
      title: "Three days are added as seconds",
      message: "`Date` counts milliseconds, so this adds four minutes.",
    },
  },
  {
    daysAgo: 2,
    title: "Tell whether an order is a gift",
    name: "isGift",
    body: "return Boolean(order.giftNote);",
  },
  {
    daysAgo: 1,
    title: "Link to the tracking page",
    name: "tracking",
    body: "return order.shipment?.trackingUrl;",
  },
];

/** Reviews them for real, and then dates each review back. */
export async function playWeek(
  { script, db, settle }: Stage,
  shop: ReturnType<Stage["github"]["createRepository"]>,
) {
  const before = { ...script };
  let pull: StandInPull | undefined;
  for (const { daysAgo, title, name, body, fault, reply } of CHANGES) {
    const path = `src/${name}.js`;
    script.logic = fault ? [claim({ path, line: 2, quote: body, ...fault })] : [];
    script.verifier = () => ({ json: { reason: "The code does that.", holds: true } });
    script.lead = () => ({ json: { summary: `Adds \`${name}\`.`, drop: [], block: null } });
    const files = { [path]: `export function ${name}(order) {\n  ${body}\n}\n` };
    pull = await settle(shop.openPull({ title, files }));
    const [thread] = pull.reviewComments;
    if (reply && thread) await settle(pull.reply(thread, reply));
    await db
      .updateTable("reviews")
      .set({ createdAt: Date.now() - daysAgo * DAY_MS })
      .where("pullNumber", "=", pull.number)
      .execute();
  }
  if (pull) await settle(pull.comment("/tribunal remember Amounts of money are whole cents."));
  for (const step of Object.keys(script)) delete script[step];
  Object.assign(script, before);
}
