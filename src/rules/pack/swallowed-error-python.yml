title: An error is swallowed
message: This handler drops the error, so a failure looks like a success. Handle it, pass it on, or say in a comment why it is safe to ignore.
rationale: A failure that leaves no trace is found late, and far from its cause.
severity: medium
class: reliability
mode: warn
verify: true
paths: ["!{test,tests,spec,__tests__}/", "!*[._]{test,spec}.*", "!test_*"]
language: python
rule:
  kind: except_clause
  regex: '^except\s*((Base)?Exception(\s+as\s+\w+)?)?:\s*pass$'
  not: { precedes: { kind: comment } }
examples:
  bad:
    - |
      try:
          save(order)
      except Exception:
          pass
  good:
    - |
      try:
          os.remove(lock)
      except FileNotFoundError:
          pass
    - |
      try:
          notify()
      except Exception:
          pass  # best effort
