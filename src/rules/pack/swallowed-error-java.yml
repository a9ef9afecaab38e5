title: An error is swallowed
message: This handler drops the error, so a failure looks like a success. Handle it, pass it on, or say in a comment why it is safe to ignore.
rationale: A failure that leaves no trace is found late, and far from its cause.
severity: medium
class: reliability
mode: warn
verify: true
paths: ["!{test,tests,spec,__tests__}/", "!*[._]{test,spec}.*", "!test_*"]
language: java
rule:
  kind: catch_clause
  regex: '^catch\s*\([^)]*\)\s*\{\s*\}$'
  not: { regex: '\b(ignored?|expected|unused|_)\b' }
examples:
  bad:
    - try { save(order); } catch (IOException e) {}
  good:
    - try { socket.close(); } catch (IOException ignored) {}
