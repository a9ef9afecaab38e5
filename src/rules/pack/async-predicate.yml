title: An async callback is always truthy
message: An async function returns a promise, which counts as true whatever it resolves to. Await the answers with `Promise.all` first, then test them.
rationale: The array methods do not await, so the test lets every element through.
severity: high
class: library-misuse
mode: warn
verify: true
languages: [typescript, javascript]
rule:
  kind: call_expression
  all:
    - has: { field: function, regex: '\.(filter|some|every|find|findIndex)$' }
    - has: { field: arguments, regex: '^\(\s*async[\s(]' }
examples:
  bad:
    - const allowed = users.filter(async (user) => await mayRead(user));
  good:
    - const answers = await Promise.all(users.map(async (user) => mayRead(user)));
