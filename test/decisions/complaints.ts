/** Lines of code, each with several distinct issues, each in several wordings of `title: message`. */
export const COMPLAINTS = [
  {
    quote: 'const rows = await db.query("SELECT * FROM orders WHERE customer = " + customerId);',
    issues: [
      [
        "SQL injection through customerId: `customerId` is concatenated into the SQL passed to `db.query`, so an attacker can run arbitrary statements.",
        "Unescaped customerId in the orders query: The query string is built by concatenation, which allows injection of SQL. Bind it as a parameter.",
        "Query is open to injection: User input reaches the SQL text without being parameterised.",
      ],
      [
        "Unbounded orders query: `db.query` selects all orders for `customerId` with no LIMIT, so a large customer loads every row into memory.",
        "No pagination on SELECT: Every order of the customer is loaded at once; without a limit, memory grows with the table.",
      ],
      [
        "Missing ownership check: Nothing verifies that the caller may see the orders of `customerId` before `db.query` returns the rows.",
      ],
    ],
  },
  {
    quote: "return sum(items) / items.length;",
    issues: [
      [
        "Average of an empty order is NaN: With no items, `items.length` is 0 and `average` returns NaN to the invoice.",
        "Division by zero: An empty `items` array divides by zero and yields NaN.",
        "Guard against an empty list: When the list is empty the result is NaN, which callers do not expect.",
      ],
      [
        "Average is not rounded to cents: `sum(items) / items.length` gives fractional cents, which the payment provider rejects.",
        "Fractional amount: The quotient needs rounding to whole cents before it is charged.",
      ],
      ["No test covers this: `sum(items) / items.length` is new behaviour and no test exercises it."],
    ],
  },
  {
    quote: "const profile = await fetchUserProfile(session.userId);",
    issues: [
      [
        "Null session dereference: `session` is null for anonymous visitors, so `session.userId` throws before `fetchUserProfile` runs.",
        "Crash when logged out: Reading `userId` from a null `session` throws a TypeError.",
      ],
      [
        "fetchUserProfile runs once per row: `fetchUserProfile(session.userId)` is awaited inside the loop, making one request per iteration for the same profile.",
        "Repeated request in a loop: The same profile is fetched on every iteration. Hoist it out of the loop.",
      ],
      [
        "No timeout on fetchUserProfile: If the profile service hangs, `fetchUserProfile(session.userId)` never settles and the request is stuck.",
      ],
    ],
  },
  {
    quote: "data = open(os.path.join(UPLOAD_DIR, filename)).read()",
    issues: [
      [
        "Path traversal: `filename` comes from the request, and `../` in it escapes `UPLOAD_DIR`.",
        "Arbitrary file read: An attacker can pass a `filename` that traverses out of the upload directory, since the request value is not validated.",
      ],
      [
        "File handle is never closed: `open(...)` on `filename` in `UPLOAD_DIR` leaks a descriptor on each request.",
        "Descriptor leak: Use a context manager so the handle is closed.",
      ],
    ],
  },
  {
    quote: "for (let i = 0; i <= users.length; i++) total += users[i].balance;",
    issues: [
      [
        "Off-by-one in loop bound: `i <= users.length` reads one past the end, so `users[i]` is undefined and the loop throws.",
        "Loop runs past the last element: The final iteration indexes beyond the array and throws on undefined.",
      ],
      [
        "Balances in different currencies are added: The loop adds `users[i].balance` to `total` without converting currency.",
      ],
    ],
  },
].map(({ quote, issues }) => ({
  quote,
  issues: issues.map((wordings) =>
    wordings.map((wording) => {
      const [title = "", message = ""] = wording.split(/: (.*)/s);
      return { title, message };
    }),
  ),
}));
