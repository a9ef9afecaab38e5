import * as fc from "fast-check";
import { describe, expect, it } from "vitest";
import { MAX_REASON_LENGTH, readReply } from "../../src/decisions/reply.ts";

const now = new Date("2026-01-10T12:00:00Z");
const table = (text: string) =>
  text
    .trim()
    .split(/ \| |\n\s*/)
    .map((reply) => reply.replaceAll("⏎", "\n"));

describe("readReply", () => {
  it.each(
    table(`resolved | Fixed | FIXED!!! | done. | Addressed | ✅ done | Done 👍 | done :+1: | **Fixed** | _fixed_
    Fixed in abc123 | fixed in \`1a2b3c4\` | Fixed 1a2b3c4d | Fixed in https://github.com/acme/shop/commit/1a2b3c4?w=1
    Good catch, fixed | good catch fixed it | Thanks! Addressed in the latest commit. | I've fixed this | I’ve addressed it
    This is now resolved | this has been fixed | @tribunal resolved | @tribunal[bot] fixed, thanks | All done | - [x] done
    > Is this not fixed?⏎⏎Fixed. | Fixed, can you take another look? | Fixed. Anything else? | Added a null check, done
    Fixed by adding a guard so it does not crash when the list is empty | Fixed — it no longer throws | ok done | Fixed #12
    Fixed the null check | marking as resolved | Fixed \`average\` | No problem, fixed | should be fixed now
    This should be fixed in 1a2b3c4 | Fixed, it now returns 0 if the list is empty | You're right, fixed | Ｆｉｘｅｄ
    Fixed to return 0 when empty | The null check is fixed now | Fixed it with a guard when the list is empty`),
  )("accepts %j", (reply) => expect(readReply(reply, now)?.type).toBe("accepted"));

  it.each(
    table(`false positive | False-positive. | false_positive | FP | This is a false positive | Nope, false positive
    False positive: the caller never passes an empty list | I think this is a false positive | looks like a false positive to me
    not a bug | This isn't an issue | false positive, won't fix | False positive, this is not reachable | No, false positive
    False positive because it is validated upstream | false positive the input is trusted`),
  )("reads %j as a false positive", (reply) => expect(readReply(reply, now)?.type).toBe("false_positive"));

  it.each(
    table(`wontfix | WONTFIX | won't fix | Won’t fix. | wont fix | won't-fix | will not fix | We won't fix this | acceptable
    This is acceptable for an internal tool | Acceptable risk | by design | This is intentional | working as intended
    Not going to fix this | wontfix, not worth it | wontfix: tokens last for 30 days | wontfix for now | That's acceptable here
    won't fix, this is not fixed upstream either | wontfix because it only runs for 2 hours | wontfix until marketing agrees
    wontfix (2 callers) | wontfix legacy code`),
  )("reads %j as won't fix, for good", (reply) =>
    expect(readReply(reply, now)).toMatchObject({ type: "wontfix", expiresAt: null }),
  );

  it.each(
    table(`not fixed | Not resolved yet | this isn't fixed | This hasn't been addressed | unresolved | never fixed | not done
    I don't think this is fixed | not a false positive | This is not acceptable | unacceptable | hardly acceptable
    is this resolved? | is this resolved | fixed? | Fixed?? 🤔 | fixed, right? | false positive? | Why is this a false positive
    wontfix or fixed? | done❓ | will be fixed later | I'll get this done tomorrow | to be fixed | This should be fixed
    This should be fixed in a follow-up | This needs to be addressed | must be fixed before the merge | should be fixed by the caller
    Addressed in a follow-up PR | done by Friday | partially fixed | Fixed partially | almost done | once this is fixed, ping me
    If it is fixed, close it | maybe a false positive | > fixed | > false positive⏎⏎I disagree | \`fixed\` | Reply "resolved" to close it
    "resolved" | 'done' | ~~fixed~~ | \`\`\`⏎fixed⏎\`\`\` | <!-- fixed --> | - [ ] done | Use a fixed width | fixed width is better
    fixed-size buffers are faster | prefixed | The promise is resolved with null | validation is done upstream | Well done
    Fixed. Actually, no | Fixed, but it still fails | I thought it was fixed, still broken | done... not really | thanks | 👍
    The size is fixed | Looking⏎⏎On Monday, Tribunal wrote:⏎fixed | wontfix until 2020-01-01 | wontfix until 2027-02-30
    wontfix for thirty days | wontfix for 1.5 years | wontfix for 10 business days | wontfix until 01/03/2027 | wontfix until Friday
    wontfix until end of March | wontfix for 0 days | acceptable if you add a test | Acceptable values are 1 and 2 | I haven't fixed it | Fixed: no
    I think it is resolved by the framework, but I have not checked | fixed in the next commit, not pushed yet`),
  )("finds no decision in %j", (reply) => expect(readReply(reply, now)).toBeNull());

  it.each([
    ["wontfix for 30 days", "2026-02-09T12:00:00.000Z"],
    ["Won't fix (for two weeks)", "2026-01-24T12:00:00.000Z"],
    ["acceptable for the next 3 months", "2026-04-10T12:00:00.000Z"],
    ["wontfix (30 days)", "2026-02-09T12:00:00.000Z"],
    ["wontfix 30d", "2026-02-09T12:00:00.000Z"],
    ["wontfix for a year, legacy code", "2027-01-10T12:00:00.000Z"],
    ["False positive. Expires in 12 hours.", "2026-01-11T00:00:00.000Z"],
    ["wontfix for 2 more hrs", "2026-01-10T14:00:00.000Z"],
    ["fixed for 1 day", "2026-01-11T12:00:00.000Z"],
    ["wontfix for now, revisit in a couple of weeks", "2026-01-24T12:00:00.000Z"],
    ["wontfix until 2026-03-01", "2026-03-01T23:59:59.999Z"],
    ["wontfix, expires: 2026-03-01", "2026-03-01T23:59:59.999Z"],
    ["wontfix until March 5th, 2027", "2027-03-05T23:59:59.999Z"],
    ["wontfix till 5 Jan", "2027-01-05T23:59:59.999Z"],
  ])("reads the expiry of %j", (reply, expiresAt) =>
    expect(readReply(reply, now)?.expiresAt).toBe(expiresAt),
  );

  it("keeps the person's own words as the reason", () => {
    expect(
      readReply("> Average is NaN\r\n\r\nFalse positive: `items` is never empty.\r\n", now)?.reason,
    ).toBe("False positive: `items` is never empty.");
  });

  it("reads only the start of a long reply", () => {
    expect(readReply(`Fixed. ${"word ".repeat(20_000)}`, now)?.reason).toHaveLength(MAX_REASON_LENGTH);
    expect(readReply(`${"word ".repeat(MAX_REASON_LENGTH)}. Fixed.`, now)).toBeNull();
  });

  it("never takes a decision from quoted lines", async () => {
    await fc.assert(
      fc.property(fc.string(), fc.constantFrom("fixed", "wontfix", "false positive"), (noise, word) => {
        expect(readReply(`> ${word}\n> ${noise}`, now)).toBeNull();
      }),
    );
  });
});
