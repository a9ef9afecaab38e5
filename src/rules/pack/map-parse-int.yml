title: parseInt receives the index as its radix
message: >-
  `map` passes each element's index as the second argument, which `parseInt` reads as the radix:
  `["10", "10", "10"].map(parseInt)` is `[10, NaN, 2]`.
rationale: The first element always comes out right, so the fault survives a quick test.
severity: high
class: library-misuse
languages: [typescript, javascript]
rule:
  any:
    - pattern: $LIST.map($PARSE)
    - pattern: $LIST?.map($PARSE)
constraints:
  PARSE: { regex: '^(Number\.)?parseInt$' }
examples:
  bad:
    - const ids = text.split(",").map(parseInt);
    - const ids = parts?.map(Number.parseInt);
  good:
    - const ids = parts.map((part) => parseInt(part, 10));
    - const prices = parts.map(parseFloat);
