title: SQL is built from a string
message: A value is pasted into this SQL, so whoever controls it can change the query. Pass it as a parameter, as in `query("… WHERE id = $1").bind(id)`.
rationale: A parameter travels apart from the statement, and can never be read as SQL.
severity: high
class: security
mode: warn
verify: true
language: rust
rule:
  kind: macro_invocation
  all:
    - regex: '(?is)^format!\(\s*(r#*)?"\s*(select\s.*\bfrom\s|insert\s+into\s|update\s+\S+\s+set\s|delete\s+from\s)'
    - regex: '((=|<|>|(?i:like))\s*[''"]?|'')%*\{[a-z_}]'
examples:
  bad:
    - let sql = format!("SELECT * FROM users WHERE name = '{name}'");
  good:
    - let sql = format!("SELECT * FROM {table} WHERE id = $1");
