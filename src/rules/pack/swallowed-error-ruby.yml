title: An error is swallowed
message: This handler drops the error, so a failure looks like a success. Handle it, pass it on, or say in a comment why it is safe to ignore.
rationale: A failure that leaves no trace is found late, and far from its cause.
severity: medium
class: reliability
mode: warn
verify: true
paths: ["!{test,tests,spec,__tests__}/", "!*[._]{test,spec}.*", "!test_*"]
language: ruby
rule:
  kind: rescue
  regex: '^rescue( +(StandardError|Exception))?( *=> *\w+)?\s*$'
  not: { precedes: { kind: comment } }
examples:
  bad:
    - |
      begin
        save(order)
      rescue => error
      end
  good:
    - |
      begin
        File.delete(lock)
      rescue Errno::ENOENT
      end
    - |
      begin
        notify
      rescue
        # best effort
      end
