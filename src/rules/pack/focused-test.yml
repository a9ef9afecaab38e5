title: A focused test turns off the others
message: While this test is focused, the runner skips its neighbours and still reports success. Remove the focus before merging.
rationale: Focus is for debugging. Once merged, it hides every later failure of the skipped tests.
severity: high
category: testing
languages: [typescript, javascript]
rule:
  kind: call_expression
  has:
    field: function
    regex: '^((describe|it|test|suite|context)(\.(describe|concurrent|serial))?\.only(\.each)?|fdescribe)$'
examples:
  bad:
    - it.only("charges once", () => {});
    - describe.only.each(plans)("%s", () => {});
  good:
    - it("charges once", () => {});
    - query.only("name");
