title: SQL is built from a string
message: A value is pasted into this SQL, so whoever controls it can change the query. Pass it as a parameter, as in `db.Query("… WHERE id = ?", id)`.
rationale: A parameter travels apart from the statement, and can never be read as SQL.
severity: high
class: security
mode: warn
verify: true
language: go
rule:
  any:
    - kind: binary_expression
      all:
        - regex: '(?is)^["`]\s*(select\s.*\bfrom\s|insert\s+into\s|update\s+\S+\s+set\s|delete\s+from\s)'
        - regex: '((=|<|>|(?i:like))\s*[''"]?%?["''`]|''%?["`])\s*\+\s*[a-z_]'
    - kind: call_expression
      all:
        - regex: '(?is)^fmt\.Sprintf\(\s*["`]\s*(select\s.*\bfrom\s|insert\s+into\s|update\s+\S+\s+set\s|delete\s+from\s)'
        - regex: '((=|<|>|(?i:like))\s*[''"]?|'')%*%[sv]'
examples:
  bad:
    - query := fmt.Sprintf("SELECT * FROM users WHERE name = '%s'", name)
    - query := "DELETE FROM users WHERE id = " + id
  good:
    - rows, err := db.Query("SELECT * FROM users WHERE id = ?", id)
    - query := fmt.Sprintf("SELECT * FROM %s WHERE id = %d", table, id)
