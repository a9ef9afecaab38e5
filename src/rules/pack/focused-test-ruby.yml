title: A focused test turns off the others
message: While this test is focused, the runner skips its neighbours and still reports success. Remove the focus before merging.
rationale: Focus is for debugging. Once merged, it hides every later failure of the skipped tests.
severity: high
category: testing
paths: ["*_spec.rb"]
language: ruby
rule:
  kind: call
  regex: '^(RSpec\.)?(fit|fdescribe|fcontext)\b'
  has: { field: block, regex: . }
examples:
  bad:
    - |
      fit "charges once" do
      end
  good:
    - |
      it "charges once" do
      end
    - fit(model)
