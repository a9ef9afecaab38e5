title: Nothing equals NaN
message: NaN differs from every value, itself included, so this comparison always gives the same answer. Use `Number.isNaN`.
rationale: The branch that was meant to catch a bad number never does.
severity: high
class: library-misuse
languages: [typescript, javascript]
rule:
  kind: binary_expression
  all:
    - has: { field: operator, regex: "^[!=]==?$" }
    - has: { regex: '^(Number\.)?NaN$' }
examples:
  bad:
    - if (amount === NaN) reject();
  good:
    - if (Number.isNaN(amount)) reject();
    - const amount = parsed ?? NaN;
